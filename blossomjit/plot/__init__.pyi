from ._explorer import explore as explore
from ._forest import blossom_forest as blossom_forest
from ._history import animate as animate
from ._history import dual_history as dual_history
from ._moats import moats as moats
from ._plane import matching as matching

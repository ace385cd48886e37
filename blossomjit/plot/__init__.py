"""Pictures of results, their duals and their traces.

`explore` makes an interactive page. The others need matplotlib, the ``plot`` extra: each draws on
``ax``, or on a new figure. Whatever colour shows is also shown by lightness, width or shape.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

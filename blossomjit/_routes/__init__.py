"""T-joins, postman tours and shortest paths, all on the f-factor engine."""

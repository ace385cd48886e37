"""The matching problems: their public functions, results, and the work around the engines."""

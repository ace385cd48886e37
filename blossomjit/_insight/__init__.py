"""Looking inside a matching: traces, what-ifs and warm re-solves."""

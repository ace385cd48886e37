"""Meeting the accuracy rule for any weights, on engines that take 64-bit integers."""

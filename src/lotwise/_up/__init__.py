"""`lotwise up`: the three services and a broker on one machine, and a demonstration of them."""

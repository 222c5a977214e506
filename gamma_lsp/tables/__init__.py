"""Query plans, their SQL, the engines that run it, and the file readers."""

"""Speed and memory, measured from outside, as ratios within one run."""

"""The methods of Zhang et al. 2019, which the paper compares with BOISE."""

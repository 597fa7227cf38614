"""Screens, activity rules, file readers, public data sets and the simulator."""

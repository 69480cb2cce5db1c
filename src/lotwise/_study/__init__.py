"""Experiments: synthetic weeks, the study of the paper's methods and rules, and tuning of rules."""

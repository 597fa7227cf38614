"""Decisions: expected loss, choosing informers, ranking and campaigns."""

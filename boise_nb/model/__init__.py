"""The models: priors, samplers, posteriors, diagnostics and tuning."""

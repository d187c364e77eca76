"""Scripts, and the solver that finds cheap ones. docs/engine.md says how the parts fit."""

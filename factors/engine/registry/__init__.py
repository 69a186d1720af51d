"""Each pathway, indicator, component and option, declared once. `vocabulary` and `options` derive from it."""

"""Reports, explanations and programs, as text and as pages."""

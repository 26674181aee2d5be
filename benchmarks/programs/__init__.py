"""Programs that run as child processes. They import little, because their start-up is timed."""

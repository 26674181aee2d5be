"""What a run has read of a store, as columns, and the store as it will be after the run's change."""

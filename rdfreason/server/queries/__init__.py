"""Queries over the merge of the data and the inferences, while the keeper goes on writing."""

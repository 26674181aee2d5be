"""One file for each command's run, and the stages that they share."""

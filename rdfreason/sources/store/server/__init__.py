"""A store behind `oxigraph serve`."""

def without_repeats(text: str) -> tuple[str, bool] | None:
    return None

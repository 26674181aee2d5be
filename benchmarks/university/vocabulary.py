"""N-Triples lines in the vocabulary of the university ontologies."""

NAMESPACE = "http://example.org/campus#"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"


def individual(path: str) -> str:
    return f"<http://example.org/{path}>"


def typed(subject: str, class_name: str) -> str:
    return f"{subject} {TYPE} <{NAMESPACE}{class_name}> .\n"


def link(subject: str, property_name: str, target: str) -> str:
    return f"{subject} <{NAMESPACE}{property_name}> {target} .\n"


def same(one: str, other: str) -> str:
    return f"{one} <http://www.w3.org/2002/07/owl#sameAs> {other} .\n"


def text(subject: str, property_name: str, value: str) -> str:
    return link(subject, property_name, f'"{value}"')


def integer(subject: str, property_name: str, value: int) -> str:
    return link(subject, property_name, f'"{value}"^^<http://www.w3.org/2001/XMLSchema#integer>')

"""A program as text for people and for stock clingo, and the paper's OBDD as a picture."""

from rdfreason.showing.program_text.dot import whole_dot
from rdfreason.showing.program_text.header import shortfalls
from rdfreason.showing.program_text.programs import datalog_text, whole_text

__all__ = ["datalog_text", "shortfalls", "whole_dot", "whole_text"]

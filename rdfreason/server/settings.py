"""Who may ask what of a server, and how much of it."""

import ipaddress
from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Settings:
    host: str
    port: int
    max_body: int
    max_queries: int
    max_writes: int
    token: str = field(default="", repr=False)
    read_only: bool = False
    open_to_all: bool = False
    origins: Sequence[str] = ()
    """Those whose web pages may use the server, or `*` for all."""
    host_names: Sequence[str] = ()
    allow_load: bool = False
    allow_service: bool = False
    timeout: float | None = None
    backups: str | None = None

    def is_on_loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"

"""A throwaway certificate authority, with files for a server on loopback and for a client."""

import ssl
from pathlib import Path

import trustme


class Certificates:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        issuer = trustme.CA()
        self.authority = folder / "authority.pem"
        issuer.cert_pem.write_to_path(self.authority)
        self.server_cert, self.server_key = _issue(issuer, folder / "server", "127.0.0.1", "localhost")
        self.client_cert, self.client_key = _issue(issuer, folder / "client", "client.example")

    def server_flags(self, *, mutual: bool) -> list[object]:
        flags: list[object] = ["--tls-cert", self.server_cert, "--tls-key", self.server_key]
        return [*flags, "--tls-client-ca", self.authority] if mutual else flags

    def client_context(self, *, mutual: bool) -> ssl.SSLContext:
        context = ssl.create_default_context(cafile=self.authority)
        if mutual:
            context.load_cert_chain(self.client_cert, self.client_key)
        return context


def _issue(issuer: trustme.CA, stem: Path, *names: str) -> tuple[Path, Path]:
    issued, cert, key = issuer.issue_cert(*names), stem.with_suffix(".pem"), stem.with_suffix(".key")
    issued.cert_chain_pems[0].write_to_path(cert)
    issued.private_key_pem.write_to_path(key)
    return cert, key

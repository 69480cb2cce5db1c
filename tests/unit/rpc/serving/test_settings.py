import pytest
from pydantic import SecretStr

from lotwise_core.errors import InputError
from lotwise_rpc.serving.settings import ServerSettings, is_loopback, load_settings, settings_or_exit

TOKEN = "correct-horse-battery-staple"
TOKENS = f'[[tokens]]\nname = "erp"\ntoken = "{TOKEN}"\nroles = ["ingest"]\nplants = ["*"]\n'


class Settings(ServerSettings):
    """A server."""

    peers: tuple[str, ...] = ("a:1",)
    password: SecretStr | None = None


def load(*arguments, **environment):
    variables = {f"LOTWISE_{name.upper()}": str(value) for name, value in environment.items()}
    return load_settings(Settings, "server", [str(each) for each in arguments], variables)


def test_a_flag_beats_the_environment_which_beats_the_file(tmp_path):
    config = tmp_path / "server.toml"
    config.write_text("grpc_port = 1\nhttp_port = 1\nmax_solves = 1\n")
    settings = load("--grpc-port", 3, config=config, grpc_port=2, http_port=2)
    assert (settings.grpc_port, settings.http_port, settings.max_solves, settings.host) == (3, 2, 1, "127.0.0.1")


def test_a_flag_can_turn_off_what_the_environment_turns_on():
    assert load(exit_with_parent="true").exit_with_parent
    assert not load("--no-exit-with-parent", exit_with_parent="true").exit_with_parent


def test_a_list_is_split_at_commas():
    assert load("--peers", "a:1, b:2").peers == ("a:1", "b:2")


def test_every_bad_setting_is_named_at_once():
    with pytest.raises(InputError) as refusal:
        load("--grpc-port", 70000, "--drain-seconds", "nan", log_level="loud")
    assert [fault.split(":")[0] for fault in refusal.value.faults] == ["grpc_port", "drain_seconds", "log_level"]


def test_a_misspelt_setting_in_the_file_is_named(tmp_path):
    (config := tmp_path / "server.toml").write_text("grpc_prot = 1")
    with pytest.raises(InputError, match="grpc_prot is not a setting; did you mean grpc_port"):
        load("--config", config)


def test_a_secret_comes_from_a_file_or_the_environment_and_has_no_flag(tmp_path):
    (secret := tmp_path / "secret").write_text("from-file\n")
    assert load(password="from-variable").password.get_secret_value() == "from-variable"
    assert load(password_file=secret).password.get_secret_value() == "from-file"
    assert load("--password-file", secret, password="weaker").password.get_secret_value() == "from-file"
    with pytest.raises(SystemExit):
        load("--password", "seen-by-all")


def test_a_missing_or_empty_tokens_file_does_not_open_the_server(tmp_path):
    with pytest.raises(InputError, match="tokens_file: cannot read"):
        load("--tokens-file", tmp_path / "absent")
    (tmp_path / "empty").touch()
    with pytest.raises(InputError, match="tokens: Field required"):
        load("--tokens-file", tmp_path / "empty")
    with pytest.raises(InputError, match="tokens_file: cannot read"):
        load("--tokens-file", "")


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "scheduler.example", "localhost.example", "127.0.0.1.example"])
def test_beyond_loopback_needs_authentication_or_a_waiver(host, certificates):
    assert not is_loopback(host)
    for flags in ([], certificates.server_flags(mutual=False)):
        with pytest.raises(InputError, match="beyond loopback"):
            load("--host", host, *flags)
    assert load("--host", host, tokens=TOKENS).host == host
    assert load("--host", host, *certificates.server_flags(mutual=True)).host == host
    assert load("--host", host, "--allow-unauthenticated").host == host


@pytest.mark.parametrize("host", ["127.0.0.1", "127.8.9.10", "::1", "[::1]", "localhost"])
def test_loopback_needs_no_authentication(host):
    assert not load("--host", host).access().asks_for_token


def test_tls_files_are_checked_at_start(certificates):
    with pytest.raises(InputError, match="go together"):
        load("--tls-cert", certificates.server_cert)
    with pytest.raises(InputError, match="needs both"):
        load("--tls-client-ca", certificates.authority)
    with pytest.raises(InputError, match="are not a PEM certificate and its unencrypted key"):
        load("--tls-cert", certificates.server_cert, "--tls-key", certificates.client_key)
    with pytest.raises(InputError, match="holds no PEM certificate"):
        load(*certificates.server_flags(mutual=False), "--tls-client-ca", certificates.client_key)


def test_a_command_with_bad_settings_exits_with_2(capsys):
    with pytest.raises(SystemExit) as ending:
        settings_or_exit(Settings, "server", ["--max-solves", "0"])
    assert ending.value.code == 2
    assert capsys.readouterr().err.startswith("server: max_solves: ")

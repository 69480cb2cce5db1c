from hashlib import sha256

import pytest

from lotwise_core.errors import InputError
from lotwise_rpc.serving.access import EVERY_PLANT, Access, ForbiddenError, Role, UnauthenticatedError

MES, ADMIN = "mes-0123456789abcdef", "admin-0123456789abcdef"
DIGEST = sha256(ADMIN.encode()).hexdigest()
TOKENS = f"""
[[tokens]]
name = "mes"
token = "{MES}"
roles = ["read", "ingest"]
plants = ["ulsan"]

[[tokens]]
name = "admin"
sha256 = "{DIGEST}"
roles = ["plan"]
plants = ["*"]
"""
ACCESS = Access.from_toml(TOKENS)


def test_a_token_has_only_its_roles_at_only_its_plants():
    mes = ACCESS.authenticate(f"Bearer {MES}")
    mes.require(Role.INGEST, "ulsan")
    with pytest.raises(ForbiddenError, match="mes does not have the plan role"):
        mes.require(Role.PLAN, "ulsan")
    for plant in ("busan", "", EVERY_PLANT):
        with pytest.raises(ForbiddenError, match="mes is not for"):
            mes.require(Role.READ, plant)


def test_no_role_implies_another():
    admin = ACCESS.authenticate(f"bearer {ADMIN}")
    assert [role for role in Role if admin.may(role, "anywhere")] == [Role.PLAN]


@pytest.mark.parametrize(
    "header", [None, "", "Bearer", MES, f"Basic {MES}", f"Bearer {MES}x", f"Bearer {DIGEST}", "Bearer \ud800"]
)
def test_anything_but_a_known_token_is_refused(header):
    with pytest.raises(UnauthenticatedError):
        ACCESS.authenticate(header)


def test_with_no_tokens_everyone_may_do_everything():
    assert all(Access().authenticate(None).may(role, EVERY_PLANT) for role in Role)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (TOKENS.replace('"read"', '"write"'), "tokens 1 roles 1: Input should be 'read', 'ingest' or 'plan'"),
        (TOKENS.replace(MES, "short"), "tokens 1 token: String should have at least 16 characters"),
        (TOKENS.replace('plants = ["ulsan"]', ""), "tokens 1 plants: Field required"),
        (TOKENS.replace(MES, ADMIN), "admin has the same token as mes"),
        (TOKENS.replace(f'token = "{MES}"', ""), "mes must have either token or sha256"),
        (TOKENS.replace(f'"{MES}"', MES), "is not valid TOML (at line 4"),
        (f'{MES} = "read"', "Extra inputs"),
    ],
)
def test_a_bad_tokens_file_is_explained_without_showing_a_token(text, fault):
    with pytest.raises(InputError) as refusal:
        Access.from_toml(text)
    assert fault in str(refusal.value)
    assert MES not in str(refusal.value)
    assert ADMIN not in str(refusal.value)

"""Finding a policy and following its `extends`."""

from __future__ import annotations

import os
from pathlib import Path

from redactlint.errors import PolicyError
from redactlint.policy.model import Policy
from redactlint.policy.registry import all_rules
from redactlint.policy.settings import KEYS, RuleSettings, Settings
from redactlint.policy.yaml_values import Value, read_yaml, unknown

FILE_NAMES = (".redactlint.yaml", ".redactlint.yml")


def load_policy(name_or_path: str | os.PathLike[str] | None = None) -> Policy:
    """Read a built-in policy or a file, and validate all of it.

    With no argument: the nearest `.redactlint.yaml` upward from the current folder, else `default`.
    Raises `PolicyError`, which names the file and line.
    """
    return load_settings(name_or_path).policy()


def load_settings(name_or_path: str | os.PathLike[str] | None = None) -> Settings:
    """As `load_policy`, but still open to the command line's overrides."""
    built_ins = built_in_policies()
    name = os.fspath((nearest_policy_file() or "default") if name_or_path is None else name_or_path)
    path = _find(name, Path(), built_ins)
    if path is None:
        raise PolicyError(_not_found(name, built_ins))

    chain: dict[Path, tuple[dict[str, Value], Path]] = {}
    while True:
        entries = read_yaml(path, str(path)).mapping("key", KEYS)
        chain[path.resolve()] = (entries, path.parent.resolve())
        if "extends" in entries:
            extends = entries["extends"]
            path = _find(extends.path(), path.parent, built_ins)
            if path is None:
                raise extends.error(_not_found(extends.path(), built_ins))
            if path.resolve() in chain:
                raise extends.error(f"extends goes round in a circle, back to {extends.path()}")
        elif built_ins["default"].resolve() in chain:
            break
        else:
            path = built_ins["default"]

    settings = Settings(name, {key: RuleSettings(rule) for key, rule in all_rules().items()})
    for entries, folder in reversed(chain.values()):
        settings.update(entries, folder)
    return settings


def built_in_policies() -> dict[str, Path]:
    """The built-in policy files by name. A wheel holds them in the package; a checkout keeps them in `rules/`."""
    package = Path(__file__).parent.parent
    folder = package / "policies" if (package / "policies").is_dir() else package.parent / "rules"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def nearest_policy_file() -> str | None:
    """The policy file in the current folder or the nearest above it, as a relative path."""
    here = Path.cwd()
    for folder in (here, *here.parents):
        for name in FILE_NAMES:
            if os.path.lexists(folder / name):
                return os.path.relpath(folder / name)
    return None


def _find(name: str, folder: Path, built_ins: dict[str, Path]) -> Path | None:
    if name in built_ins:
        return built_ins[name]
    return folder / name if name and os.path.exists(folder / name) else None


def _not_found(name: str, built_ins: dict[str, Path]) -> str:
    if Path(name).suffix or len(Path(name).parts) > 1:
        return f"there is no policy file {name}"
    return unknown("policy", name, built_ins)

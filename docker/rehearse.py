"""Runs the Dockerfile's steps without Docker, in a Debian root, and then the image's entry point.

    sudo python docker/rehearse.py FOLDER cpu demo

It needs root, debootstrap and unshare. Stages are kept in FOLDER; delete one to have it made again. The
entry point runs as the image's user, with all but the kernel cache, /data and /tmp read-only.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from string import Template

CHECKOUT = Path(__file__).resolve().parent.parent
PATH = "/usr/local/bin:/usr/sbin:/usr/bin"


def stages():
    """The base and the instructions of each stage."""
    text = re.sub(r"(?m)^#.*", "", (CHECKOUT / "docker/Dockerfile").read_text()).replace("\\\n", " ")
    found = {}
    for instruction, rest in re.findall(r"(?m)^(\w+) (.*)", text):
        if instruction == "FROM":
            base, _, name = rest.split()
            found[name] = base, []
        else:
            found[name][1].append((instruction, rest))
    return found


def enter(root, settings, command, read_only=False):
    """The mounts are in a namespace of their own, and end with the command."""
    mounts = [
        "mount --bind . .",
        'cd "$PWD"',
        *(f"mount --rbind /{name} {name}" for name in ("dev", "proc", "sys")),
    ]
    if read_only:
        mounts += [f"mount --bind {name} {name}" for name in ("var/cache/gpuvision", "data", "tmp")]
        mounts.append("mount -o remount,bind,ro .")
    variables = [f"{name}={value}" for name, value in settings["ENV"].items()]
    chroot = [
        "chroot",
        f"--userspec={settings['USER']}",
        ".",
        "env",
        "-i",
        "-C",
        settings["WORKDIR"],
        *variables,
    ]
    script = " && ".join([*mounts, shlex.join(["exec", *chroot, *command])])
    return subprocess.run(["unshare", "--mount", "sh", "-c", script], cwd=root).returncode


def copy(root, folder, settings, words):
    origin = build(folder, words.pop(0).partition("=")[2])[0] if words[0].startswith("--from") else CHECKOUT
    target = root / os.path.join(settings["WORKDIR"], words.pop()).lstrip("/")
    for source in (origin / word.lstrip("/") for word in words):
        if source.is_dir():
            shutil.copytree(source, target, symlinks=True, dirs_exist_ok=True)
        else:
            shutil.copy(source, target)


def run(root, settings, line):
    variables = dict(settings["ENV"])
    if certificates := os.environ.get("PIP_CERT"):  # for a host behind a proxy of its own
        variables["PIP_CERT"] = "/tmp/" + Path(shutil.copy(certificates, root / "tmp")).name
    if enter(root, {**settings, "ENV": variables}, ["sh", "-c", line]):
        sys.exit(f"this step failed: {line}")


def build(folder, name):
    """The root of a stage, and what its instructions have set."""
    root = folder / name.replace(":", "-")
    draft, fresh = root.with_suffix(".draft"), not root.exists()
    if fresh:
        shutil.rmtree(draft, ignore_errors=True)
    if name.startswith("debian:"):
        settings = {"ENV": {"PATH": PATH, "HOME": "/root"}, "USER": "0", "WORKDIR": "/"}
        if fresh:
            suite = name.removeprefix("debian:").removesuffix("-slim")
            subprocess.run(["debootstrap", "--variant=minbase", suite, draft], check=True)
            shutil.copy("/etc/hosts", draft / "etc")
            draft.rename(root)
        return root, settings
    base, instructions = stages()[name]
    below, settings = build(folder, base)
    if fresh:
        subprocess.run(["cp", "-a", below, draft], check=True)
    for instruction, rest in instructions:
        if instruction in ("ENV", "ARG"):
            pairs = Template(rest).substitute(settings["ENV"]).split()
            settings["ENV"].update(pair.split("=", 1) for pair in pairs)
        elif instruction not in ("RUN", "COPY"):
            settings[instruction] = rest
        elif fresh:
            (draft / settings["WORKDIR"].lstrip("/")).mkdir(exist_ok=True)
            if instruction == "RUN":
                run(draft, settings, rest)
            else:
                copy(draft, folder, settings, rest.split())
    if fresh:
        draft.rename(root)
    return root, settings


def main():
    if len(sys.argv) < 3 or sys.argv[2] not in stages():
        sys.exit(__doc__)
    folder, target, *arguments = sys.argv[1:]
    os.makedirs(folder, exist_ok=True)
    root, settings = build(Path(folder).resolve(), target)
    settings["ENV"]["HOME"] = "/home/gpuvision"
    command = [*json.loads(settings["ENTRYPOINT"]), *(arguments or json.loads(settings["CMD"]))]
    sys.exit(enter(root, settings, command, read_only=True))


if __name__ == "__main__":
    main()

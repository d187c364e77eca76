import os
import subprocess

ISOLATED = {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}


class Repository:
    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        self.git("init", "-q", "-b", "main")

    def git(self, *arguments):
        who = {"NAME": "Éditeur", "EMAIL": "editor@example.org", "DATE": "2020-02-03T05:00:00+01:00"}
        identity = {f"GIT_{role}_{field}": value for role in ("AUTHOR", "COMMITTER") for field, value in who.items()}
        environment = os.environ | ISOLATED | identity
        return subprocess.check_output(["git", *arguments], cwd=self.folder, env=environment, text=True).strip()

    def commit(self, files, message="edit"):
        """Write each file, or delete it for None."""
        for name, text in files.items():
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.unlink() if text is None else path.write_bytes(text.encode())
        self.git("add", "-A")
        self.git("commit", "-q", "-m", message)
        return self.git("rev-parse", "HEAD")


def commit(repo, author, files):
    repo.commit(files, f"Work of {author}")
    repo.git("commit", "-q", "--amend", "--no-edit", f"--author={author} <{author}@example.org>")
    return repo.git("rev-parse", "HEAD")


def merge(repo, branch, files=None):
    repo.git("merge", "-q", "--no-ff", "--no-commit", *["-s", "ours"] * bool(files), branch)
    return commit(repo, "merger", files or {})

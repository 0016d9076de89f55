"""The scratch folder, in whatever state a program has left it."""

import os
import stat

_BYTES_CHARGED_PER_FILE = 16_384
_MOST_FILES_COUNTED = 16_384


def empty(folder: int) -> None:
    """Removes everything, never following a link. Moves the deep up, so any depth will do."""
    os.fchmod(folder, 0o700)
    while names := os.listdir(folder):
        for name in names:
            if not _unlock_if_folder(name, folder):
                os.unlink(name, dir_fd=folder)
                continue
            inner = os.open(name, os.O_RDONLY | os.O_NOFOLLOW, dir_fd=folder)
            for child in os.listdir(inner):
                _unlock_if_folder(child, inner)
                os.rename(child, os.urandom(8).hex(), src_dir_fd=inner, dst_dir_fd=folder)
            os.close(inner)
            os.rmdir(name, dir_fd=folder)


def _unlock_if_folder(name: str, parent: int) -> bool:
    if not stat.S_ISDIR(os.lstat(name, dir_fd=parent).st_mode):
        return False
    os.chmod(name, 0o700, dir_fd=parent)
    return True


def used_bytes(path: str, own_file_system: bool) -> int:
    if own_file_system:
        usage = os.statvfs(path)
        files = usage.f_files - usage.f_ffree
        return (usage.f_blocks - usage.f_bfree) * usage.f_frsize + files * _BYTES_CHARGED_PER_FILE
    total, files, folders = 0, 0, [path]
    while folders and files < _MOST_FILES_COUNTED:
        try:
            for entry in list(os.scandir(folders.pop())):
                files += 1
                total += entry.stat(follow_symlinks=False).st_size + _BYTES_CHARGED_PER_FILE
                if entry.is_dir(follow_symlinks=False):
                    folders.append(entry.path)
        except OSError:
            continue
    return total

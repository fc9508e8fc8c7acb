//! Who owns a file and who may use it, so that colleagues can share a rule base.

use std::path::Path;

pub use platform::*;

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(unix)]
mod platform {
    use std::fs::{self, File, Metadata, Permissions};
    use std::io;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, fchown};
    use std::path::Path;

    use xattr::FileExt;

    const GROUP_WRITE: u32 = 0o020;
    const OTHERS_WRITE: u32 = 0o002;

    /// Gives `copy` what it can of the owner, group, permissions and extended attributes (among
    /// them access lists) of the file at `path`, and says whether that was all of them.
    pub fn make_alike(copy: &File, path: &Path, metadata: &Metadata) -> io::Result<bool> {
        // Only root can give a file away, but any member of its group can keep the group.
        let _ = fchown(copy, Some(metadata.uid()), Some(metadata.gid()))
            .or_else(|_| fchown(copy, None, Some(metadata.gid())));
        copy.set_permissions(metadata.permissions())?;
        let has_attributes = xattr::list(path).into_iter().flatten().all(|name| {
            let Ok(Some(value)) = xattr::get(path, &name) else { return true };
            copy.get_xattr(&name).is_ok_and(|own| own.as_ref() == Some(&value))
                || copy.set_xattr(&name, &value).is_ok()
        });
        let own = copy.metadata()?;
        Ok(has_attributes && (own.uid(), own.gid()) == (metadata.uid(), metadata.gid()))
    }

    pub fn has_other_names(metadata: &Metadata) -> bool {
        metadata.nlink() > 1
    }

    /// Whether the two are one file, even by way of a hard link.
    pub fn is_one_file(one: &Path, other: &Path) -> bool {
        let identity = |path| fs::metadata(path).ok().map(|it| (it.dev(), it.ino()));
        identity(one).is_some_and(|one| identity(other) == Some(one))
    }

    /// Gives a new file to its folder's group, if that group shares the folder. Says if it does.
    fn join_folder_group(path: &Path) -> bool {
        fs::metadata(super::folder_of(path)).is_ok_and(|folder| {
            folder.mode() & (GROUP_WRITE | OTHERS_WRITE) == GROUP_WRITE
                && chown(path, None, Some(folder.gid())).is_ok()
        })
    }

    /// Lets the group that shares a folder do with a new file or folder in it what its owner can.
    pub fn share_with_folder_group(path: &Path) {
        if let Ok(mode) = fs::metadata(path).map(|metadata| metadata.mode())
            && join_folder_group(path)
        {
            // Where permissions cannot be set, they do not stand in anyone's way either.
            let _ = fs::set_permissions(path, Permissions::from_mode(mode | (mode & 0o700) >> 3));
        }
    }
}

/// Elsewhere a new file takes its access list from its folder.
#[cfg(not(unix))]
mod platform {
    use std::fs::{self, File, Metadata};
    use std::io;
    use std::path::Path;

    pub fn make_alike(copy: &File, _: &Path, metadata: &Metadata) -> io::Result<bool> {
        copy.set_permissions(metadata.permissions()).map(|()| true)
    }

    pub fn has_other_names(_: &Metadata) -> bool {
        false
    }

    pub fn is_one_file(one: &Path, other: &Path) -> bool {
        fs::canonicalize(one).is_ok_and(|one| fs::canonicalize(other).is_ok_and(|it| it == one))
    }

    pub fn share_with_folder_group(_: &Path) {}
}

//! The guest is the superuser, whom no mode stops. The host's user may be less, but can change the
//! modes of what is theirs.

use std::io;
use std::path::Path;

use cap_std::fs::{Dir, Permissions, PermissionsExt};

/// Does something in a folder. If it is denied, tries again with the owner given every right to
/// each of `paths` and to the folders above them, and then puts their modes back.
pub(super) fn insist<T>(
    folder: &Dir,
    paths: &[&Path],
    action: impl Fn() -> io::Result<T>,
) -> io::Result<T> {
    match action() {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {}
        result => return result,
    }
    let mut lifted = Vec::new();
    for path in paths {
        let steps: Vec<_> = path.ancestors().collect();
        for step in steps.into_iter().rev() {
            let Ok(metadata) = folder.metadata(step) else {
                continue;
            };
            let old = metadata.permissions();
            let new = old.mode() | if metadata.is_dir() { 0o700 } else { 0o600 };
            if new != old.mode()
                && folder
                    .set_permissions(step, Permissions::from_mode(new))
                    .is_ok()
            {
                lifted.push((step, old));
            }
        }
    }
    let result = action();
    for (step, old) in lifted.into_iter().rev() {
        folder.set_permissions(step, old)?;
    }
    result
}

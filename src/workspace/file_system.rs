//! SQLite's write-ahead log needs memory that all its users share, which a network file system cannot give.

use std::path::Path;

use crate::source::absolute;

const NETWORK_KINDS: &str = "nfs nfs4 cifs smb3 smbfs afs 9p ceph lustre gpfs glusterfs sshfs davfs vboxsf";

/// What to tell the user, if the folder lies on a network. Only Linux and Windows' `\\server` paths are recognised.
pub fn network_warning(folder: &Path) -> Option<String> {
    let path = absolute(folder);
    // A system without this list has no such warning.
    let mounts = std::fs::read_to_string("/proc/self/mounts").unwrap_or_default();
    let is_share = path.to_string_lossy().starts_with(r"\\?\UNC\");
    let kind = if is_share { "a Windows share" } else { network_kind(&path, &mounts)? };
    Some(format!(
        "the workspace is on a network file system ({kind}), where use from two machines or a lost connection can damage \
         it; move it to a local disk, and name it with --workspace"
    ))
}

/// Of the innermost mount around the path. A later mount hides an earlier one at the same place.
fn network_kind<'a>(path: &Path, mounts: &'a str) -> Option<&'a str> {
    let mounts = mounts.lines().filter_map(|line| {
        let mut fields = line.split(' ').skip(1);
        Some((fields.next()?.replace("\\040", " "), fields.next()?))
    });
    let (_, kind) = mounts.filter(|(place, _)| path.starts_with(place)).max_by_key(|(place, _)| place.len())?;
    NETWORK_KINDS.split(' ').any(|known| known == kind.trim_start_matches("fuse.")).then_some(kind)
}

#[test]
fn the_innermost_mount_decides() {
    let mounts = "/dev/a / ext4 rw\nhost:/x /mnt/staff\\040share nfs4 rw\n/dev/b /mnt/staff\\040share/disk xfs rw\n";
    let kind = |path: &str| network_kind(Path::new(path), mounts);
    let paths = ["/mnt/staff share/w", "/mnt/staff share/disk/w", "/mnt/staff shares"];
    assert_eq!(paths.map(kind), [Some("nfs4"), None, None]);
}

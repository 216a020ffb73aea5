//! The files that Islandora served: where they were, and where a package has them.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use rustc_hash::FxHashMap;

use crate::datastream::{Choice, FILES, MediaKinds, Use, is_withheld, stem};
use crate::error::Result;
use crate::http::Network;
use crate::record::object_id;
use crate::source::delivery::{self, Downloads, Order, Recipient};
use crate::source::pid_namespace;
use crate::source::profile::Profile;
use crate::workspace::{Selection, Workspace};

pub struct OldFile {
    pid: String,
    pub datastream: String,
    /// In a package with the usual choice of files. None if that does not have it.
    pub path: Option<String>,
}

impl OldFile {
    /// Links come with both endings, and with both spellings of the colon.
    pub fn addresses(&self) -> Vec<String> {
        let pid = self.pid.replace('%', "%25");
        let datastream = percent_encoding::utf8_percent_encode(&self.datastream, IN_PATH);
        let starts =
            [pid.replace(':', "%3A"), pid].map(|pid| format!("/islandora/object/{pid}/datastream/{datastream}"));
        starts.iter().flat_map(|start| ["download", "view"].map(|end| format!("{start}/{end}"))).collect()
    }
}

const IN_PATH: &percent_encoding::AsciiSet = &percent_encoding::NON_ALPHANUMERIC.remove(b'_').remove(b'-').remove(b'.');

struct Packaged {
    id: String,
    pid: String,
    profile: Profile,
    usage: Use,
    extension: Option<String>,
}

/// By the id of their record.
pub fn old_files(workspace: &Workspace, selection: &Selection) -> Result<FxHashMap<String, Vec<OldFile>>> {
    let (judge, choice) = (workspace.file_judge()?, Choice::read(&workspace.catalog, &[])?);
    let (system_objects, mut by_id, mut packaged) =
        (workspace.system_objects()?, FxHashMap::<_, Vec<_>>::default(), Vec::new());
    workspace.audits(selection, |audit| {
        if pid_namespace(audit.native_id()).is_none() || system_objects.contains(&audit.id) {
            return Ok(());
        }
        let pid = object_id(&audit.id, audit.native_id());
        let files = judge.files_by_themselves(pid)?;
        let uses = choice.uses(&audit.models, &Vec::from_iter(files.iter().map(|file| &file.profile)));
        let mut seen = Vec::new();
        for (file, usage) in files.into_iter().zip(uses).filter(|(file, _)| !is_withheld(file, selection.audience)) {
            let (id, pid, profile) = (audit.id.clone(), pid.to_owned(), file.profile);
            if seen.contains(&profile.id) {
                continue;
            }
            seen.push(profile.id.clone());
            if let Some(usage) = usage {
                packaged.push(Packaged { id, pid, profile, usage, extension: None });
            } else if choice.is_content(&profile) {
                by_id.entry(id).or_default().push(OldFile { pid, datastream: profile.id, path: None });
            }
        }
        Ok(())
    })?;
    find_extensions(&mut packaged, &choice.kinds)?;
    for Packaged { id, pid, profile, extension, .. } in packaged {
        let path = extension.map(|extension| format!("{FILES}/{}.{extension}", stem(&id, &profile.id)));
        by_id.entry(id).or_default().push(OldFile { pid, datastream: profile.id, path });
    }
    Ok(by_id)
}

/// A file on this machine is looked into, as a package does. Any other goes by its stated type.
fn find_extensions(files: &mut [Packaged], kinds: &MediaKinds) -> Result<()> {
    let local = files.iter().enumerate().filter(|(_, file)| file.profile.location.on_disk().is_some());
    let orders = local.map(|(at, file)| Order { pid: &file.pid, profile: &file.profile, ticket: at });
    let no_servers = Downloads::new(std::iter::empty(), &Network::default())?;
    let mut reader = KindReader { files, kinds, extensions: Vec::new() };
    delivery::batches(orders).into_iter().for_each(|batch| batch.deliver(&no_servers, &mut reader));
    for (at, extension) in reader.extensions {
        files[at].extension = Some(extension);
    }
    for file in files.iter_mut().filter(|file| file.profile.location.address().is_some()) {
        file.extension = Some(kinds.expected(&file.profile, file.usage));
    }
    Ok(())
}

struct KindReader<'a> {
    files: &'a [Packaged],
    kinds: &'a MediaKinds,
    extensions: Vec<(usize, String)>,
}

impl KindReader<'_> {
    fn read(&mut self, at: usize, content: impl Read + Seek) -> io::Result<()> {
        let Packaged { profile, usage, .. } = &self.files[at];
        self.extensions.push((at, self.kinds.of_content(content, profile, *usage)?.extension));
        Ok(())
    }
}

impl Recipient<usize> for KindReader<'_> {
    fn take(&mut self, at: &usize, content: &mut dyn Read) -> io::Result<()> {
        /// Only a zip or an old office file says what it is further on.
        const START: u64 = 1024 * 1024;
        let mut start = Vec::new();
        content.take(START).read_to_end(&mut start)?;
        if !start.starts_with(b"PK") && !start.starts_with(b"\xd0\xcf") {
            return self.read(*at, io::Cursor::new(start));
        }
        let mut whole = tempfile::spooled_tempfile(START as usize);
        io::copy(&mut start.as_slice().chain(content), &mut whole)?;
        self.read(*at, whole)
    }

    fn take_file(&mut self, at: &usize, path: &Path) -> io::Result<()> {
        self.read(*at, File::open(path)?)
    }

    /// A package cannot have it either, so it has no path. `report files` says why.
    fn miss(&mut self, _: &usize, _: String) {}
}

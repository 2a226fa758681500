//! The content-addressed cache: folders and servers that hold sealed entries by key.
//!
//! Nothing here can fail a build. Whatever goes wrong is a miss, and one warning for that place.

mod address;
mod client;
mod folder;
mod seal;
mod server;

use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

pub use address::{Address, TOKEN_VARIABLE, Token};
pub use folder::default_folder;

use super::digest::Digest;
use folder::Folder;
use server::Server;

/// A larger entry is neither stored nor fetched.
const MAX_ENTRY_BYTES: u64 = 64 << 20;
/// Ends the name of an entry, in a folder and on a server alike.
const SUFFIX: &str = ".weft";

/// Where entries are kept.
#[derive(Clone, Debug)]
pub enum Location {
    Folder(PathBuf),
    Server(Address),
}

#[derive(Clone, Debug)]
pub struct Settings {
    /// The caches that are read and filled.
    pub writable: Vec<Location>,
    pub read_only: Vec<Location>,
    /// The cap of the first writable folder.
    pub max_bytes: u64,
    /// How long one request to a server may take.
    pub timeout: Duration,
    pub token: Option<Token>,
}

impl Settings {
    pub fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.writable.iter().chain(&self.read_only).filter_map(|location| match location {
            Location::Folder(path) => Some(path),
            Location::Server(_) => None,
        })
    }
}

/// The caches of one build.
pub struct Cache {
    folders: Vec<Folder>,
    servers: Vec<Server>,
    max_bytes: u64,
}

/// What a lookup found.
pub struct Hit<T> {
    pub value: T,
    /// The nearest file that now holds the entry.
    pub file: Option<PathBuf>,
}

/// The first thing that went wrong with one place.
#[derive(Default)]
struct Trouble(OnceLock<String>);

impl Trouble {
    fn note(&self, cause: String) {
        let _ = self.0.set(cause);
    }

    fn note_damage(&self, key: Digest) {
        self.note(format!("{key}{SUFFIX} is damaged, so it was not used"));
    }

    fn warning(&self, place: impl std::fmt::Display) -> Option<String> {
        self.0.get().map(|cause| format!("cache {place}: {cause}"))
    }
}

impl Cache {
    pub fn open(settings: &Settings) -> Self {
        let mut cache =
            Self { folders: Vec::new(), servers: Vec::new(), max_bytes: settings.max_bytes };
        for (locations, is_writable) in [(&settings.writable, true), (&settings.read_only, false)] {
            for location in locations {
                match location {
                    Location::Folder(path) => cache.folders.push(Folder::open(path, is_writable)),
                    Location::Server(address) => {
                        cache.servers.push(Server::new(address, is_writable, settings))
                    }
                }
            }
        }
        cache
    }

    pub fn has_servers(&self) -> bool {
        !self.servers.is_empty()
    }

    /// Asks the folders and then the servers, each in the order given. An entry that `decode`
    /// refuses is damaged. A sound one is copied to the places that were asked before.
    pub fn get<T>(&self, key: Digest, decode: impl Fn(&[u8]) -> Option<T>) -> Option<Hit<T>> {
        let open = |sealed: &[u8]| decode(seal::open(key, sealed)?);
        for (index, folder) in self.folders.iter().enumerate() {
            if let Some((value, sealed)) = folder.get(key, open) {
                let copy = store(&self.folders[..index], &[], key, &sealed);
                return Some(Hit { value, file: copy.or_else(|| Some(folder.file(key))) });
            }
        }
        self.servers.iter().enumerate().find_map(|(index, server)| {
            let (value, sealed) = server.get(key, open)?;
            Some(Hit { value, file: store(&self.folders, &self.servers[..index], key, &sealed) })
        })
    }

    /// Stores an entry wherever it may, and gives the nearest file that holds it.
    pub fn put(&self, key: Digest, content: &[u8]) -> Option<PathBuf> {
        store(&self.folders, &self.servers, key, &seal::seal(key, content))
    }

    /// Reads an entry that is of use to this machine alone.
    pub fn get_own(&self, key: Digest) -> Option<Vec<u8>> {
        seal::open(key, &self.own()?.read(key).ok()??).map(<[u8]>::to_vec)
    }

    pub fn put_own(&self, key: Digest, content: &[u8]) {
        if let Some(folder) = self.own() {
            store(std::slice::from_ref(folder), &[], key, &seal::seal(key, content));
        }
    }

    fn own(&self) -> Option<&Folder> {
        self.folders.iter().find(|folder| folder.is_writable())
    }

    /// Brings the first writable folder under its cap, and gives the warnings.
    pub fn close(self) -> Vec<String> {
        if let Some(folder) = self.own() {
            folder.trim(self.max_bytes);
        }
        let folders = self.folders.iter().filter_map(Folder::warning);
        folders.chain(self.servers.iter().filter_map(Server::warning)).collect()
    }
}

fn store(folders: &[Folder], servers: &[Server], key: Digest, sealed: &[u8]) -> Option<PathBuf> {
    if sealed.len() as u64 > MAX_ENTRY_BYTES {
        return None;
    }
    let files: Vec<PathBuf> = folders.iter().filter_map(|folder| folder.put(key, sealed)).collect();
    servers.iter().for_each(|server| server.put(key, sealed));
    files.into_iter().next()
}

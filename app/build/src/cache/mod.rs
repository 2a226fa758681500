//! The content-addressed cache: folders and servers that store checksummed entries by key.
//!
//! Nothing here can fail a build. Any problem is a miss, with one warning for that cache.

mod address;
mod checksum;
mod client;
mod folder;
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
/// The suffix of an entry's name, in folders and on servers.
const SUFFIX: &str = ".weft";

/// Where entries are kept.
#[derive(Clone, Debug, Hash)]
pub enum Location {
    Folder(PathBuf),
    Server(Address),
}

#[derive(Clone, Debug)]
pub struct Settings {
    /// The caches that are read and filled.
    pub writable: Vec<Location>,
    pub read_only: Vec<Location>,
    /// The size limit of the first writable folder.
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

/// The first problem with one cache.
#[derive(Default)]
struct FirstProblem(OnceLock<String>);

impl FirstProblem {
    fn set(&self, cause: String) {
        let _ = self.0.set(cause);
    }

    fn set_damaged(&self, key: Digest) {
        self.set(format!("{key}{SUFFIX} is damaged, so it was not used"));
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

    /// Looks in the folders and then the servers, each in the order given. An entry that `decode`
    /// rejects counts as damaged. A hit is copied to the caches that missed before it.
    pub fn get<T>(&self, key: Digest, decode: impl Fn(&[u8]) -> Option<T>) -> Option<Hit<T>> {
        let open = |stored: &[u8]| decode(checksum::verify(key, stored)?);
        for (index, folder) in self.folders.iter().enumerate() {
            if let Some((value, stored)) = folder.get(key, open) {
                let copy = store(&self.folders[..index], &[], key, &stored);
                return Some(Hit { value, file: copy.or_else(|| Some(folder.file(key))) });
            }
        }
        self.servers.iter().enumerate().find_map(|(index, server)| {
            let (value, stored) = server.get(key, open)?;
            Some(Hit { value, file: store(&self.folders, &self.servers[..index], key, &stored) })
        })
    }

    /// Stores an entry in every writable cache, and returns the nearest file that holds it.
    pub fn put(&self, key: Digest, content: &[u8]) -> Option<PathBuf> {
        store(&self.folders, &self.servers, key, &checksum::add(key, content))
    }

    /// Reads an entry that is specific to this machine.
    pub fn get_local(&self, key: Digest) -> Option<Vec<u8>> {
        checksum::verify(key, &self.local_folder()?.read(key).ok()??).map(<[u8]>::to_vec)
    }

    pub fn put_local(&self, key: Digest, content: &[u8]) {
        if let Some(folder) = self.local_folder() {
            store(std::slice::from_ref(folder), &[], key, &checksum::add(key, content));
        }
    }

    fn local_folder(&self) -> Option<&Folder> {
        self.folders.iter().find(|folder| folder.is_writable())
    }

    /// Trims the first writable folder to its size limit, and returns the warnings.
    pub fn close(self) -> Vec<String> {
        if let Some(folder) = self.local_folder() {
            folder.trim(self.max_bytes);
        }
        let folders = self.folders.iter().filter_map(Folder::warning);
        folders.chain(self.servers.iter().filter_map(Server::warning)).collect()
    }
}

fn store(folders: &[Folder], servers: &[Server], key: Digest, stored: &[u8]) -> Option<PathBuf> {
    if stored.len() as u64 > MAX_ENTRY_BYTES {
        return None;
    }
    let files: Vec<PathBuf> = folders.iter().filter_map(|folder| folder.put(key, stored)).collect();
    servers.iter().for_each(|server| server.put(key, stored));
    files.into_iter().next()
}

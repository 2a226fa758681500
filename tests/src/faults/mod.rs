//! The real program against a disk that fills, a folder that it may not write in, a kill, and files
//! too large for its memory.
#![cfg(unix)]

mod sizes;
mod writes;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::binary::{self, Run};
use crate::folder::Folder;

impl Folder {
    /// `program`, from a shell that has first run `setup`.
    fn command(&self, program: &Path, setup: &str, line: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("ulimit -c 0; {setup}; exec \"$0\" {line}")]).arg(program);
        shell.current_dir(self.root()).env("MESA_SHADER_CACHE_DISABLE", "true");
        shell
    }

    fn run_after(&self, setup: &str, line: &str) -> Run {
        Run::of(&mut self.command(binary::path(), setup, line))
    }

    /// The folders below it, and itself.
    fn folders(&self) -> Vec<PathBuf> {
        let (mut found, mut waiting) = (Vec::new(), vec![self.root().to_owned()]);
        while let Some(folder) = waiting.pop() {
            let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
            waiting.extend(entries.filter(|path| path.is_dir()));
            found.push(folder);
        }
        found
    }

    /// The hash of every file, by its path from here.
    fn contents(&self) -> BTreeMap<String, blake3::Hash> {
        let entries = self.folders().into_iter().flat_map(|folder| folder.read_dir().unwrap());
        let files = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
        let name = |file: &Path| file.strip_prefix(self.root()).unwrap().display().to_string();
        files.map(|file| (name(&file), blake3::hash(&fs::read(&file).unwrap()))).collect()
    }
}

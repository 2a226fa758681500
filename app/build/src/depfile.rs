//! Dependency files that both Make and Ninja read.
//!
//! The two share escapes only for spaces, `#`, `$` and `:`. An input whose name needs any other is
//! listed through a symbolic link with a plain name. Both tools follow the link, so they see the
//! input change or disappear.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use graph_core::files;

use crate::digest::Digest;

/// A file that never exists. It is listed where no link can be made, so the target is rebuilt every
/// time instead of going stale.
const ALWAYS_REBUILD: &str = "weft-cannot-name-this-file";

/// Make gives these a meaning, or Ninja ends a name at them, and no escape works in both.
const UNESCAPABLE: &str = "%=;|*?[\\'\"`&<>^";

/// Make may read a line as a directive or a variable's definition if a name starts with one of these words.
const DIRECTIVES: &str = "define undefine export unexport override private include -include sinclude \
                          vpath load -load ifdef ifndef ifeq ifneq else endif endef";

/// Writes the rule that `target` depends on `inputs`, and returns the warnings.
///
/// It also touches `target`. An export does not rewrite an unchanged file, and a target that stayed
/// older than its inputs would be rebuilt for ever.
pub fn write(depfile: &Path, target: &Path, inputs: &BTreeSet<PathBuf>) -> io::Result<Vec<String>> {
    let cannot_name = |path: &Path| format!("a dependency file cannot name {}", path.display());
    let mut text = escape_target(target).ok_or_else(|| io::Error::other(cannot_name(target)))?;
    files::make_folder(files::folder_of(depfile))?;

    let (mut names, mut warnings) = (BTreeSet::new(), Vec::new());
    let mut links = Links::for_depfile(depfile);
    for input in inputs {
        let name = escape_input(input).map_or_else(|| links.add(input), Ok);
        names.insert(name.unwrap_or_else(|error| {
            let cause = format!("{}, and a link to it failed ({error})", cannot_name(input));
            warnings.push(format!("{cause}, so the command will run every time"));
            ALWAYS_REBUILD.to_owned()
        }));
    }
    text.push(':');
    text.extend(names.iter().map(|name| format!(" \\\n  {name}")));
    text.push('\n');
    // An empty rule for each input makes Make rebuild, instead of stop, when that input is gone.
    text.extend(names.iter().map(|name| format!("\n{name}:\n")));
    files::write_atomically(depfile, text.as_bytes())?;
    links.remove_unused();
    touch(target)?;
    Ok(warnings)
}

/// Sets a file's modification time from its own file system's clock, which may not be this machine's.
fn touch(path: &Path) -> io::Result<()> {
    let now = tempfile::tempfile_in(files::folder_of(path))?.metadata()?.modified();
    File::options().write(true).open(path)?.set_modified(now.unwrap_or_else(|_| SystemTime::now()))
}

/// `path` with `/` between its parts and no leading `./`. `None` if it is not Unicode.
fn normalize(path: &Path) -> Option<String> {
    let parts: PathBuf = path.components().collect();
    let text = parts.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    Some(text.strip_prefix("./").unwrap_or(&text).to_owned())
}

/// The escapes that Make and Ninja share, for the character at byte `at` of a name.
fn shared_escape(at: usize, letter: char) -> String {
    match letter {
        '$' => "$$".into(),
        ':' if cfg!(windows) && at == 1 => ":".into(),
        ' ' | '#' | ':' => format!("\\{letter}"),
        _ => letter.into(),
    }
}

/// `None` if either tool could misread the name, as a prerequisite or in its empty rule.
fn escape_input(path: &Path) -> Option<String> {
    let name = normalize(path)?;
    // Such as `.PHONY`, or the suffix rule `.c.o`.
    let is_special_target =
        name.starts_with('.') && !name.contains('/') && path.file_name().is_some();
    let is_misread = is_special_target
        || DIRECTIVES.split_whitespace().any(|word| name.split(' ').next() == Some(word))
        // To Make these are a home folder and a library to search for.
        || name.starts_with('~')
        || name.starts_with("-l")
        // Make reads `a(b)` as an archive's member and trims spaces, and Ninja keeps a last `\:`.
        || name.ends_with([')', ' ', ':'])
        || name.contains(|letter: char| letter.is_control() || UNESCAPABLE.contains(letter));
    (!is_misread).then(|| name.char_indices().map(|(at, c)| shared_escape(at, c)).collect())
}

/// The target in Make's own escapes, since Ninja ignores its name with `deps = gcc`. Without that,
/// Ninja takes an escape that it does not know as a reason to rebuild. `None` if Make has no escape.
fn escape_target(path: &Path) -> Option<String> {
    let name = normalize(path)?;
    let escapes_brackets = brackets_may_match_another_file(path);
    // The target exists, so a wildcard that matches only its name expands to it.
    let needs_wildcard =
        escapes_brackets || name.starts_with('~') || name.contains(['*', '?', '\\']);
    // Expanding a wildcard drops the backslash of `\%`, which would leave a pattern rule.
    if needs_wildcard && name.contains('%') {
        return None;
    }
    let escape = |(at, letter): (usize, char)| match letter {
        '%' => Some("\\%".into()),
        // Make looks for these before it expands functions.
        '=' => Some("$(strip =)".into()),
        ';' => Some("\\$(strip ;)".into()),
        // Ninja ends a word at the next character, and would take this for the rule's colon.
        ':' if name[at + 1..].starts_with(|next| UNESCAPABLE.contains(next)) => {
            Some("$(strip \\:)".into())
        }
        '\t' => Some("\\$(subst x,\t,x)".into()),
        '\\' => Some("[\\\\]".into()),
        '*' | '?' | '[' | '~' if needs_wildcard => Some(format!("[{letter}]")),
        _ => (!letter.is_control()).then(|| shared_escape(at, letter)),
    };
    name.char_indices().map(escape).collect()
}

/// Make takes `a[1]` literally unless, as a wildcard, it matches something such as `a1`.
fn brackets_may_match_another_file(path: &Path) -> bool {
    path.ancestors().any(|part| {
        let name = part.file_name().unwrap_or_default().to_string_lossy();
        let Some(((start, _), (_, end))) = name.split_once('[').zip(name.rsplit_once(']')) else {
            return false;
        };
        files::folder_of(part).read_dir().into_iter().flatten().flatten().any(|other| {
            let other = other.file_name().to_string_lossy().into_owned();
            other.len() < name.len() && other.starts_with(start) && other.ends_with(end)
        })
    })
}

/// The symbolic links of one dependency file, in a hidden folder of their own.
struct Links {
    folder: PathBuf,
    used: BTreeSet<PathBuf>,
}

fn short_hash(path: &Path) -> String {
    Digest::of(path.as_os_str().as_encoded_bytes()).short()
}

impl Links {
    /// Beside the dependency file or, if that folder cannot be named either, in the current one.
    fn for_depfile(depfile: &Path) -> Self {
        let name = PathBuf::from(format!(".weft-links-{}", short_hash(depfile)));
        let beside = files::folder_of(depfile).join(&name);
        let folder = if escape_input(&beside.join("link")).is_some() { beside } else { name };
        Self { folder, used: BTreeSet::new() }
    }

    /// Links to `input`, and returns the link's escaped name.
    fn add(&mut self, input: &Path) -> io::Result<String> {
        files::make_folder(&self.folder)?;
        let link = self.folder.join(short_hash(input));
        // A relative link stays right when the project is moved or copied.
        let destination = self.path_to_current_folder()?.join(input);
        if fs::read_link(&link).ok().as_ref() != Some(&destination) {
            let _ = fs::remove_file(&link);
            symlink(&destination, &link)?;
        }
        let name = escape_input(&link).ok_or(io::ErrorKind::InvalidFilename)?;
        self.used.insert(link);
        Ok(name)
    }

    fn path_to_current_folder(&self) -> io::Result<PathBuf> {
        let (from, to) = (self.folder.canonicalize()?, Path::new(".").canonicalize()?);
        let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
        let up = from.components().skip(shared).map(|_| std::path::Component::ParentDir);
        Ok(up.chain(to.components().skip(shared)).collect())
    }

    /// Removes the links of earlier runs, and the folder if that empties it.
    fn remove_unused(self) {
        for entry in self.folder.read_dir().into_iter().flatten().flatten() {
            if entry.path().is_symlink() && !self.used.contains(&entry.path()) {
                let _ = fs::remove_file(entry.path());
            }
        }
        let _ = fs::remove_dir(&self.folder);
    }
}

#[cfg(unix)]
use std::os::unix::fs::symlink;

/// Make and Ninja do not reliably follow links on other systems.
#[cfg(not(unix))]
fn symlink(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

//! Servers that hide misses behind 403, or fail for a moment. The build goes on using them.

use std::collections::HashMap;
use std::io::{self, BufRead as _, BufReader, Read as _, Write as _};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::*;

const MATERIALS: u64 = 4;
const S3_MISS: &str = "<Error><Code>AccessDenied</Code></Error>";

/// What a fault may depend on.
struct Request {
    is_get: bool,
    is_stored: bool,
    /// Counts the distinct entries that have been asked for, from 0.
    entry: usize,
    /// Counts the requests with this method for this entry, from 0.
    attempt: usize,
}

enum Fault {
    /// A status, further header lines and a body.
    Reply(u16, &'static str, &'static str),
    Disconnect,
    /// Disconnects in the middle of a reply's body.
    Truncate,
    /// Stores the entry, as if another build had been first, and answers 409.
    LoseRace,
}

fn status(code: u16) -> Fault {
    Fault::Reply(code, "", "")
}

type Faults = Box<dyn Fn(&Request) -> Option<Fault> + Send>;

#[derive(Default)]
struct State {
    stored: HashMap<String, Vec<u8>>,
    entries: HashMap<String, usize>,
    attempts: HashMap<(String, bool), usize>,
    faults: Option<Faults>,
}

/// A working cache server on loopback, but for the faults that a build is given.
struct Server {
    port: u16,
    state: Arc<Mutex<State>>,
    project: Project,
}

fn respond(stream: &mut TcpStream, state: &Mutex<State>) -> io::Result<()> {
    let (mut reader, mut head) = (BufReader::new(&*stream), String::new());
    while reader.read_line(&mut head)? > 2 {}
    let length = head.lines().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
    let mut upload = vec![0; length.unwrap_or(0)];
    reader.read_exact(&mut upload)?;
    let (is_get, path) = (head.starts_with("GET"), head.split(' ').nth(1).unwrap_or("").to_owned());

    let state = &mut *state.lock().unwrap();
    let next = state.entries.len();
    let entry = *state.entries.entry(path.clone()).or_insert(next);
    let attempts = state.attempts.entry((path.clone(), is_get)).or_default();
    let attempt = std::mem::replace(attempts, *attempts + 1);
    let request = Request { is_get, is_stored: state.stored.contains_key(&path), entry, attempt };
    let (code, headers, body) = match state.faults.as_ref().and_then(|faults| faults(&request)) {
        Some(Fault::Reply(code, headers, body)) => (code, headers, body.as_bytes()),
        Some(Fault::Disconnect) => return Ok(()),
        Some(Fault::Truncate) => {
            return stream.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\nweft");
        }
        None if is_get => match state.stored.get(&path) {
            Some(entry) => (200, "", &entry[..]),
            None => (404, "", &[][..]),
        },
        race => {
            state.stored.insert(path, upload);
            (if race.is_some() { 409 } else { 201 }, "", &[][..])
        }
    };
    let length = body.len();
    let head = format!(
        "HTTP/1.1 {code} X\r\n{headers}Content-Length: {length}\r\nConnection: close\r\n\r\n"
    );
    stream.write_all(&[head.as_bytes(), body].concat())
}

impl Server {
    fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (port, state) = (listener.local_addr().unwrap().port(), Arc::<Mutex<State>>::default());
        let shared = state.clone();
        std::thread::spawn(move || {
            listener.incoming().flatten().for_each(|mut stream| drop(respond(&mut stream, &shared)))
        });
        Self { port, state, project: Project::with_materials(MATERIALS as u32) }
    }

    /// A build on a new machine. `flags` ends with the one that takes the server's URL.
    fn build(
        &self,
        flags: &str,
        faults: impl Fn(&Request) -> Option<Fault> + Send + 'static,
    ) -> Run {
        let mut state = self.state.lock().unwrap();
        let (stored, faults) =
            (std::mem::take(&mut state.stored), Some(Box::new(faults) as Faults));
        *state = State { stored, faults, ..State::default() };
        drop(state);
        for folder in ["out", "home"] {
            let _ = fs::remove_dir_all(self.project.path(folder));
        }
        self.project.build("out", &format!("{flags} http://127.0.0.1:{}/c", self.port))
    }

    fn stored(&self) -> u64 {
        self.state.lock().unwrap().stored.len() as u64
    }

    fn requests(&self) -> usize {
        self.state.lock().unwrap().attempts.values().sum()
    }
}

#[test]
fn a_403_for_a_miss_is_a_miss() {
    for body in ["", S3_MISS] {
        let server = Server::start();
        let hide =
            move |it: &Request| (it.is_get && !it.is_stored).then_some(Fault::Reply(403, "", body));
        server.build("--cache", hide).counts([MATERIALS, 0, 0]).quiet();
        // The first material misses, and the rest are still fetched.
        server.project.write("art/a.material.json", scaled(99.0));
        server.build("-j 1 --read-cache", hide).counts([1, MATERIALS, 0]).quiet();
    }
    let all_missing = |_: &Request| Some(Fault::Reply(403, "", S3_MISS));
    Server::start().build("--read-cache", all_missing).counts([MATERIALS, 0, 0]).quiet();
}

#[test]
fn wrong_credentials_get_a_warning() {
    let server = Server::start();
    for (flag, code, body) in [
        ("--cache", 401, ""),
        ("--cache", 403, ""),
        ("--cache", 403, S3_MISS),
        ("--read-cache", 401, ""),
        ("--read-cache", 403, ""),
        ("--read-cache", 403, "<Error><Code>SignatureDoesNotMatch</Code></Error>"),
    ] {
        let run = server.build(flag, move |_| Some(Fault::Reply(code, "", body)));
        run.counts([MATERIALS, 0, 0]).warns_once(&[&code.to_string(), "set WEFT_CACHE_TOKEN"]);
    }
}

#[test]
fn transient_failures_are_retried_without_a_warning() {
    for kind in [409, 429, 500, 502, 503, 504, 0, 1] {
        let fault = move || match kind {
            0 => Fault::Disconnect,
            1 => Fault::Truncate,
            code => status(code),
        };
        let (server, twice) = (Server::start(), move |it: &Request| (it.attempt < 2).then(fault));
        server.build("--cache", twice).counts([MATERIALS, 0, 0]).quiet();
        server.build("--cache", twice).counts([0, MATERIALS, 0]).quiet();
        assert_eq!(server.requests() as u64, 3 * MATERIALS, "{kind}");
    }
}

#[test]
fn retry_after_is_obeyed_and_parallel_pauses_count_once() {
    let (server, began) = (Server::start(), Instant::now());
    let limited = |it: &Request| {
        (it.is_get && it.attempt == 0).then_some(Fault::Reply(429, "Retry-After: 2\r\n", ""))
    };
    // Four pauses of 2 s, one after another, would exceed the budget.
    server.build("--cache", limited).counts([MATERIALS, 0, 0]).quiet();
    assert!(began.elapsed() >= Duration::from_secs(2));
    assert_eq!(server.stored(), MATERIALS);
}

#[test]
fn an_entry_that_keeps_failing_costs_only_that_entry() {
    let server = Server::start();
    let first = |it: &Request| (it.entry == 0).then(|| status(500));
    server.build("-j 1 --cache", first).counts([MATERIALS, 0, 0]).warns_once(&["an entry", "500"]);
    server.build("--cache", |_| None).counts([1, MATERIALS - 1, 0]).quiet();
}

#[test]
fn a_conflict_is_harmless_only_if_the_entry_is_there() {
    let server = Server::start();
    let refuse = |it: &Request| (!it.is_get).then(|| status(409));
    server.build("--cache", refuse).counts([MATERIALS, 0, 0]).warns_once(&["409"]);
    let race = |it: &Request| (!it.is_get).then_some(Fault::LoseRace);
    server.build("--cache", race).counts([MATERIALS, 0, 0]).quiet();
}

#[test]
fn a_server_that_stays_busy_is_given_up_within_the_budget() {
    let server = Server::start();
    let busy = |_: &Request| Some(Fault::Reply(503, "Retry-After: 3600\r\n", ""));
    let run = server.build("-j 1 --cache-timeout 3 --cache", busy);
    run.counts([MATERIALS, 0, 0]).warns_once(&["went on without it", "503"]);
    // The budget covers one pause of 2 s: a read and its retry, an upload, and the next read.
    assert_eq!(server.requests(), 4);
}

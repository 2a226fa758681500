//! Servers that are dead, slow or wrong. Each costs a recompile and one warning.

use std::io::{self, BufRead as _, BufReader, Read as _, Write as _};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::thread::{sleep, spawn};

use super::*;

const MATERIALS: u32 = 40;
const NOT_FOUND: &[u8] =
    b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\nConnection: close\r\n\r\n";

type Behaviour = fn(&mut TcpStream) -> io::Result<()>;

/// Gives its port, and the count of its connections.
fn serve(behaviour: Behaviour) -> (u16, Arc<AtomicUsize>) {
    let (listener, count) =
        (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::<AtomicUsize>::default());
    let (port, counter) = (listener.local_addr().unwrap().port(), count.clone());
    spawn(move || {
        for mut stream in listener.incoming().flatten() {
            counter.fetch_add(1, SeqCst);
            spawn(move || behaviour(&mut stream));
        }
    });
    (port, count)
}

/// Reads a whole request, and gives whether it is a GET.
fn read_request(stream: &mut TcpStream) -> io::Result<bool> {
    let (mut reader, mut head) = (BufReader::new(stream), String::new());
    while reader.read_line(&mut head)? > 2 {}
    let length = head.lines().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
    reader.read_exact(&mut vec![0; length.unwrap_or(0)])?;
    Ok(head.starts_with("GET"))
}

fn answer(stream: &mut TcpStream, text: &[u8]) -> io::Result<()> {
    read_request(stream)?;
    stream.write_all(text)
}

/// Sends `piece` after each `pause`, until the other end has gone.
fn send_forever(stream: &mut TcpStream, piece: &[u8], pause: u64) -> io::Result<()> {
    loop {
        stream.write_all(piece)?;
        sleep(Duration::from_millis(pause));
    }
}

fn never_answer(stream: &mut TcpStream) -> io::Result<()> {
    io::copy(stream, &mut io::sink()).map(drop)
}

/// Asserts that the build is correct, warns once, and soon stops sending requests. The server would
/// keep it waiting for ever, so finishing at all proves the deadline.
#[track_caller]
fn survives(scheme: &str, timeout: f32, behaviour: Behaviour, words: &[&str]) {
    let (project, (port, connections)) = (Project::with_materials(MATERIALS), serve(behaviour));
    let flags = format!("-j 2 --cache-timeout {timeout} --cache {scheme}://127.0.0.1:{port}/c");
    project.build("out", &flags).counts([MATERIALS.into(), 0, 0]).warns_once(words);
    project.assert_matches_clean_build("out", "");
    assert!((1..MATERIALS as usize / 2).contains(&connections.load(SeqCst)), "{connections:?}");
}

#[test]
fn a_dead_server_leaves_the_local_cache_working_and_prints_no_secret() {
    let (project, (port, _)) = (Project::with_materials(3), serve(|_| Ok(())));
    let flags = format!("--cache mine --cache http://me:secret@127.0.0.1:{port}/c?key=secret");
    let run = project
        .build("out", &flags)
        .counts([3, 0, 0])
        .warns_once(&[&format!("127.0.0.1:{port}/c")]);
    assert!(!run.err.contains("secret"));
    project.build("other", &flags).counts([0, 3, 0]).quiet();

    let refused = project.build("out", "--cache ftp://me:secret@127.0.0.1").says(2, &["--cache"]);
    let token =
        Run::of(project.build_command("out", &flags).env("WEFT_CACHE_TOKEN", "secret\nlines"));
    assert!(
        !refused.err.contains("secret")
            && !token.says(2, &["WEFT_CACHE_TOKEN"]).err.contains("secret")
    );
}

#[test]
fn a_server_that_has_stopped() {
    let project = Project::with_materials(3);
    // While this connection lasts, its port is nobody else's, and nothing listens there.
    let (port, _) = serve(never_answer);
    let holder = TcpStream::connect(("127.0.0.1", port)).unwrap();
    let flags = format!("--cache http://{}", holder.local_addr().unwrap());
    project.build("out", &flags).counts([3, 0, 0]).warns_once(&["went on without it", "refused"]);
}

#[test]
fn a_server_that_never_answers() {
    survives("http", 0.5, never_answer, &["too slow"]);
    survives("https", 0.5, never_answer, &["too slow"]);
}

#[test]
fn a_server_that_sends_one_byte_at_a_time() {
    let head: Behaviour =
        |s| answer(s, b"HTTP/1.1 200 OK\r\nX: ").and_then(|()| send_forever(s, b"x", 50));
    let body: Behaviour = |s| {
        answer(s, b"HTTP/1.1 200 OK\r\nContent-Length: 1000000\r\n\r\n")?;
        send_forever(s, b"x", 50)
    };
    // The head of a handshake record of 16,000 bytes.
    let record: Behaviour =
        |s| s.write_all(&[22, 3, 3, 0x3e, 0x80]).and_then(|()| send_forever(s, b"x", 50));
    survives("http", 0.5, head, &["too slow"]);
    survives("http", 0.5, body, &["too slow"]);
    survives("https", 0.5, record, &["too slow"]);
}

#[test]
fn a_server_that_takes_no_upload_in_time() {
    let behaviour: Behaviour =
        |s| if read_request(s)? { s.write_all(NOT_FOUND) } else { never_answer(s) };
    survives("http", 1.0, behaviour, &["too slow"]);
}

#[test]
fn a_server_that_only_just_meets_each_deadline() {
    let behaviour: Behaviour = |stream| {
        let is_get = read_request(stream)?;
        sleep(Duration::from_millis(400));
        let created = b"HTTP/1.1 201 Created\r\nContent-Length: 0\r\nConnection: close\r\n\r\n";
        stream.write_all(if is_get { NOT_FOUND } else { created })
    };
    survives("http", 1.0, behaviour, &["too slow"]);
}

#[test]
fn a_server_that_answers_wrongly() {
    let endless: Behaviour =
        |s| answer(s, b"HTTP/1.1 200 OK\r\n\r\n").and_then(|()| send_forever(s, &[0; 1 << 20], 0));
    let cut: Behaviour =
        |s| answer(s, b"HTTP/1.1 200 OK\r\nContent-Length: 99999999999\r\n\r\nweft");
    let moved: Behaviour =
        |s| answer(s, b"HTTP/1.1 302 Found\r\nLocation: /x\r\nContent-Length: 0\r\n\r\n");
    survives("http", 60.0, endless, &["larger than"]);
    survives("http", 60.0, cut, &["went on without it"]);
    survives("http", 60.0, moved, &["302", "give the address"]);
    survives("http", 60.0, |s| answer(s, b"HTTP/1.1 500 Oops\r\n\r\n"), &["500"]);
    survives(
        "http",
        60.0,
        |s| answer(s, b"\x1b[2J no HTTP at all\r\n\r\n"),
        &["went on without it"],
    );
}

#[test]
fn a_server_that_gives_one_page_for_every_address() {
    let (port, _) = serve(|s| answer(s, b"HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n<p>Sign in"));
    let project = Project::with_materials(3);
    let flags = format!("--cache mine --cache http://127.0.0.1:{port} --cache-timeout 60");
    project.build("out", &flags).counts([3, 0, 0]).warns_once(&["damaged"]);
    project.build("other", "--cache mine").counts([0, 3, 0]).quiet();
    project.assert_matches_clean_build("other", "");
}

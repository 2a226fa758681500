//! Real nginx on loopback, with the two configurations that docs/build.md shows.

use std::net::{TcpListener, TcpStream};
use std::process::Stdio;

use super::folders::entries;
use super::*;

const MANUAL: &str = include_str!("../../../docs/build.md");
const WRITER: &str = "w-7f3a91";
const READER: &str = "r-c04be2";

struct Nginx {
    _process: ChildGuard,
    folder: PathBuf,
    port: u16,
    url: String,
}

impl Project {
    /// An authority, and a certificate from it for loopback and for the manual's server.
    fn make_certificates(&self) {
        for line in [
            "-subj /CN=authority -keyout ca.key -out ca.pem",
            "-subj /CN=cache -keyout cache.key -out cache.pem -CA ca.pem -CAkey ca.key \
             -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1,DNS:cache.example.com",
        ] {
            let line =
                format!("req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes {line}");
            Run::of(self.isolate(Command::new("openssl")).args(line.split_whitespace())).ok();
        }
    }

    /// Starts the manual's server, or with an `origin` its proxy. Only addresses, paths and tokens
    /// are changed.
    fn start_nginx(&self, is_secure: bool, origin: Option<&Nginx>) -> Nginx {
        let blocks: Vec<&str> = MANUAL
            .split("```nginx\n")
            .skip(1)
            .filter_map(|rest| rest.split("```").next())
            .collect();
        let [tokens, server, proxy] = blocks[..] else { panic!("the manual has changed") };
        let (name, own) = if origin.is_some() { ("proxy", proxy) } else { ("server", server) };
        let (folder, root) = (self.path(name), self.0.path().display());
        fs::create_dir_all(&folder).unwrap();
        // Another process may take a free port before nginx does.
        for _ in 0..5 {
            let (port, here) = (free_port(), folder.display());
            let text = format!("{tokens}{own}")
                .replace("WRITE_TOKEN", WRITER)
                .replace("READ_TOKEN", READER)
                .replace(
                    "listen 443 ssl",
                    &format!("listen 127.0.0.1:{port}{}", if is_secure { " ssl" } else { "" }),
                )
                .replace(
                    "cache.example.com:443",
                    &format!("127.0.0.1:{}", origin.map_or(0, |origin| origin.port)),
                )
                .replace("/etc/ssl/certs/ca-certificates.crt", &format!("{root}/ca.pem"))
                .replace("/etc/weft/", &format!("{root}/"))
                .replace("/srv/cache", &here.to_string());
            assert!(
                !text.contains("443 ") && !text.contains(":443;") && !text.contains("/srv"),
                "{text}"
            );
            let temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
                .map(|module| format!("{module}_temp_path {here}/{module}_temp;\n"))
                .concat();
            self.write(
                &format!("{name}/nginx.conf"),
                format!(
                    "daemon off; master_process off; pid {here}/pid; error_log {here}/error.log; events {{}}\n\
                     http {{\n{temporary}log_format short '$request_method $status';\n\
                     access_log {here}/access.log short;\n{text}}}\n"
                ),
            );
            let program = Some("/usr/sbin/nginx").filter(|path| Path::new(path).exists());
            let mut command = Command::new(program.unwrap_or("nginx"));
            command
                .args(["-e", "stderr", "-p"])
                .arg(&folder)
                .arg("-c")
                .arg(folder.join("nginx.conf"));
            let mut process = ChildGuard(command.stdin(Stdio::null()).spawn().expect("nginx"));
            while process.0.try_wait().unwrap().is_none() {
                // It writes that file once it has its port.
                if folder.join("pid").exists() && TcpStream::connect(("127.0.0.1", port)).is_ok() {
                    let url =
                        format!("http{}://127.0.0.1:{port}/weft", if is_secure { "s" } else { "" });
                    return Nginx { _process: process, folder, port, url };
                }
                wait_for_clock_tick();
            }
        }
        panic!("nginx does not start: {}", self.read(&format!("{name}/error.log")))
    }

    /// A build by someone with `token`, no outputs and no local cache but those in `flags`.
    fn build_at(&self, nginx: &Nginx, token: &str, flags: &str) -> Run {
        let _ = fs::remove_dir_all(self.path("out"));
        let mut command =
            self.build_command("out", &format!("--cache-timeout 60 {flags} {}", nginx.url));
        let run = Run::of(
            command.env("WEFT_CACHE_TOKEN", token).env("SSL_CERT_FILE", self.path("ca.pem")),
        );
        assert!(token.is_empty() || !format!("{run:?}").contains(token));
        self.assert_matches_clean_build("out", "");
        run
    }
}

fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

impl Nginx {
    /// How often each method and status has been logged since the last call.
    fn requests(&self) -> String {
        wait_for_clock_tick();
        let (log, mut counts) = (self.folder.join("access.log"), BTreeMap::new());
        for line in fs::read_to_string(&log).unwrap().lines() {
            *counts.entry(line.to_owned()).or_insert(0) += 1;
        }
        fs::write(log, "").unwrap();
        counts.iter().map(|(line, count)| format!("{count} {line}")).collect::<Vec<_>>().join(", ")
    }

    fn corrupt(&self) {
        for (path, bytes) in entries(&self.folder) {
            let corrupted = bytes.iter().rposition(|&byte| byte == b'@').unwrap();
            fs::write(path, [&bytes[..corrupted], b"#", &bytes[corrupted + 1..]].concat()).unwrap();
        }
    }
}

#[test]
fn a_team_builds_once_over_http_and_https() {
    for is_secure in [false, true] {
        let project = Project::with_every_kind_of_file();
        project.remove("art/kin/grandchild.instance.json");
        project.make_certificates();
        let server = project.start_nginx(is_secure, None);
        project.build_at(&server, WRITER, "--cache").counts([5, 0, 0]).quiet();
        assert_eq!(server.requests(), "5 GET 404, 5 PUT 201");
        for requests in ["5 GET 200", ""] {
            project.build_at(&server, READER, "--cache mine --cache").counts([0, 5, 0]).quiet();
            assert_eq!(server.requests(), requests);
        }
        let has_token = |bytes: &Vec<u8>| String::from_utf8_lossy(bytes).contains(READER);
        assert!(!project.tree("mine").values().any(has_token));

        server.corrupt();
        project.build_at(&server, WRITER, "--cache").counts([5, 0, 0]).warns_once(&["damaged"]);
        project.build_at(&server, READER, "--cache").counts([0, 5, 0]).quiet();
    }
}

#[test]
fn a_wrong_token_or_certificate_costs_one_warning() {
    let project = Project::with_materials(3);
    project.make_certificates();
    let server = project.start_nginx(true, None);
    project.build_at(&server, WRITER, "--cache").counts([3, 0, 0]);
    project
        .build_at(&server, "", "--cache")
        .counts([3, 0, 0])
        .warns_once(&["403", "set WEFT_CACHE_TOKEN"]);
    project
        .build_at(&server, "n-0b5e", "--cache")
        .counts([3, 0, 0])
        .warns_once(&["check WEFT_CACHE_TOKEN"]);

    project.write("art/a.material.json", scaled(9.0));
    project
        .build_at(&server, READER, "-j 1 --cache")
        .counts([1, 3, 0])
        .warns_once(&["only read", "403"]);
    server.requests();
    project.build_at(&server, WRITER, "--read-cache").counts([1, 3, 0]).quiet();
    assert_eq!(server.requests(), "3 GET 200, 1 GET 404");

    // The server goes on with its certificate from the first authority.
    project.make_certificates();
    project.build_at(&server, WRITER, "--cache").counts([4, 0, 0]).warns_once(&["certificate"]);
    assert_eq!(server.requests(), "");
}

#[test]
fn a_remote_office_fetches_each_entry_once() {
    let project = Project::with_materials(3);
    project.make_certificates();
    let server = project.start_nginx(true, None);
    let proxy = project.start_nginx(true, Some(&server));
    project.build_at(&proxy, WRITER, "--cache").counts([3, 0, 0]).quiet();
    assert_eq!(server.requests(), "3 GET 404, 3 PUT 201");
    // The misses were not kept, and the hits are.
    for requests in ["3 GET 200", ""] {
        project.build_at(&proxy, READER, "--cache").counts([0, 3, 0]).quiet();
        assert_eq!(server.requests(), requests);
    }
    project.build_at(&proxy, "n-0b5e", "--cache").counts([3, 0, 0]).warns_once(&["403"]);

    proxy.corrupt();
    project.build_at(&proxy, READER, "--cache").counts([0, 3, 0]).warns_once(&["damaged"]);
    drop(server);
    project.build_at(&proxy, READER, "--cache").counts([0, 3, 0]).quiet();
    project.write("art/z.material.json", scaled(9.0));
    project.build_at(&proxy, WRITER, "-j 1 --cache").counts([1, 3, 0]).warns_once(&["502"]);
}

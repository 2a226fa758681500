//! A cache on a server that speaks plain HTTP GET and PUT.
//!
//! A server may be dead, slow or wrong in any way. Each request has a deadline, and the first one
//! that gets no proper answer is the last of the build.

use std::fmt;
use std::net::IpAddr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use ureq::Agent;
use ureq::http::{HeaderValue, Method, Request, StatusCode, Uri, header};
use ureq::tls::{RootCerts, TlsConfig};

use super::{MAX_ENTRY_BYTES, SUFFIX, Settings, Trouble};
use crate::digest::Digest;
use crate::once::lock;

pub const TOKEN_VARIABLE: &str = "WEFT_CACHE_TOKEN";

/// On average a request may take the time-out over this. A server that is slower costs more than
/// it saves, even if it never misses a deadline.
const AVERAGE_SHARE: u32 = 20;

/// A bearer token, which cannot be printed.
#[derive(Clone, Debug)]
pub struct Token(HeaderValue);

impl Token {
    /// `None` if it cannot stand in a header.
    pub fn new(text: &str) -> Option<Self> {
        let mut value = HeaderValue::from_str(&format!("Bearer {}", text.trim())).ok()?;
        value.set_sensitive(true);
        text.is_ascii().then_some(Self(value))
    }
}

/// The URL of a cache. It prints without its password and its query, which may be secrets.
#[derive(Clone)]
pub struct Address(Uri);

impl Address {
    /// The error does not repeat the text.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let uri = Uri::try_from(text).ok();
        let uri = uri.filter(|uri| uri.host().is_some_and(|host| !host.is_empty()));
        let is_http = |uri: &Uri| matches!(uri.scheme_str(), Some("http" | "https"));
        // A port that is no number would be taken for the usual one.
        let has_bad_port = |uri: &Uri| {
            let after_host = uri.authority().and_then(|all| all.as_str().rsplit(['@', ']']).next());
            uri.port().is_none() && after_host.is_some_and(|rest| rest.contains(':'))
        };
        uri.filter(|uri| is_http(uri) && !has_bad_port(uri))
            .map(Self)
            .ok_or("give a folder, or a URL such as `https://HOST/PATH`")
    }

    fn of_entry(&self, key: Digest) -> String {
        let scheme = self.0.scheme_str().unwrap_or_default();
        let authority = self.0.authority().map_or("", |authority| authority.as_str());
        let query = self.0.query().map(|query| format!("?{query}")).unwrap_or_default();
        format!("{scheme}://{authority}{}/{key}{SUFFIX}{query}", self.path())
    }

    fn path(&self) -> &str {
        self.0.path().trim_end_matches('/')
    }

    fn is_loopback(&self) -> bool {
        let host = self.0.host().unwrap_or_default().trim_matches(['[', ']']);
        host == "localhost" || host.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let authority = self.0.authority().and_then(|all| all.as_str().rsplit('@').next());
        let scheme = self.0.scheme_str().unwrap_or_default();
        write!(f, "{scheme}://{}{}", authority.unwrap_or_default(), self.path())
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

pub struct Server {
    address: Address,
    agent: Agent,
    token: Option<Token>,
    timeout: Duration,
    is_usable: AtomicBool,
    is_writable: AtomicBool,
    /// How much longer the requests may take, beyond their average.
    patience: Mutex<Duration>,
    trouble: Trouble,
}

/// Why a request got no answer.
enum Failure {
    Slow,
    Broken(String),
}

type Answer = (StatusCode, Vec<u8>);

impl Server {
    pub fn new(address: &Address, is_writable: bool, settings: &Settings) -> Self {
        #[allow(deprecated, reason = "the other provider is a large C library to build")]
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()));
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .proxy(ureq::Proxy::try_from_env().filter(|_| !address.is_loopback()))
            .timeout_global(Some(settings.timeout))
            .http_status_as_error(false)
            // The token and the entries go to the address that was given, and nowhere else.
            .max_redirects(0)
            .max_idle_connections(64)
            .max_idle_connections_per_host(64)
            .user_agent(concat!("weft/", env!("CARGO_PKG_VERSION")));
        Self {
            address: address.clone(),
            agent: config.build().into(),
            token: settings.token.clone(),
            timeout: settings.timeout,
            is_usable: true.into(),
            is_writable: is_writable.into(),
            patience: settings.timeout.into(),
            trouble: Trouble::default(),
        }
    }

    /// What `open` makes of an entry, with its bytes.
    pub fn get<T>(&self, key: Digest, open: impl Fn(&[u8]) -> Option<T>) -> Option<(T, Vec<u8>)> {
        // A proxy may still hold a damaged copy of an entry that has been mended since.
        for past_proxies in [false, true] {
            let sealed = self.fetch(key, past_proxies)?;
            match open(&sealed) {
                Some(value) => return Some((value, sealed)),
                None => self.trouble.note_damage(key),
            }
        }
        None
    }

    fn fetch(&self, key: Digest, past_proxies: bool) -> Option<Vec<u8>> {
        let mut request = self.request(Method::GET, key)?;
        if past_proxies {
            request = request.header(header::CACHE_CONTROL, "no-cache");
        }
        match self.exchange(request.body(()).ok()?) {
            Ok((StatusCode::OK, sealed)) => return Some(sealed),
            Ok((StatusCode::NOT_FOUND | StatusCode::GONE, _)) => {}
            Ok((status, _)) => self.give_up(&self.refusal(status)),
            Err(Failure::Broken(cause)) => self.give_up(&cause),
            Err(Failure::Slow) => self.give_up(&self.slowness()),
        }
        None
    }

    pub fn put(&self, key: Digest, sealed: &[u8]) {
        let request = self.request(Method::PUT, key).filter(|_| self.is_writable.load(Relaxed));
        let typed = request.map(|put| put.header(header::CONTENT_TYPE, "application/octet-stream"));
        let Some(Ok(request)) = typed.map(|put| put.body(sealed.to_vec())) else { return };
        let cause = match self.exchange(request) {
            Ok((status, _)) if status.is_success() => return,
            Ok((status @ StatusCode::PAYLOAD_TOO_LARGE, _)) => {
                let size = sealed.len();
                return self
                    .trouble
                    .note(format!("it answered {status} to an entry of {size} bytes"));
            }
            Ok((status, _)) => self.refusal(status),
            // A server that refuses a body may hang up before it has all been sent.
            Err(Failure::Broken(cause)) => cause,
            Err(Failure::Slow) => return self.give_up(&self.slowness()),
        };
        self.is_writable.store(false, Relaxed);
        self.trouble.note(format!("cannot store entries, so it was only read: {cause}"));
    }

    fn request(&self, method: Method, key: Digest) -> Option<ureq::http::request::Builder> {
        let request = Request::builder().method(method).uri(self.address.of_entry(key));
        self.is_usable.load(Relaxed).then(|| match &self.token {
            Some(Token(value)) => request.header(header::AUTHORIZATION, value),
            None => request,
        })
    }

    /// The request runs on a thread of its own, which can be left behind. A socket's time-outs
    /// start afresh with each byte, so they alone do not end a TLS record that comes in drips.
    fn exchange<B>(&self, request: Request<B>) -> Result<Answer, Failure>
    where
        B: ureq::AsSendBody + Clone + Send + 'static,
    {
        let (agent, began) = (self.agent.clone(), Instant::now());
        let (sender, receiver) = mpsc::channel();
        let work = move || {
            let answer = match run(&agent, request.clone()) {
                // The server may have closed a connection that was being kept for reuse.
                Err(ureq::Error::Io(_)) if began.elapsed() < Duration::from_secs(1) => {
                    run(&agent, request)
                }
                answer => answer,
            };
            let _ = sender.send(answer);
        };
        std::thread::Builder::new().spawn(work).map_err(|e| Failure::Broken(e.to_string()))?;
        let answer = receiver.recv_timeout(self.timeout).map_err(|_| Failure::Slow)?;
        self.spend(began.elapsed());
        answer.map_err(|error| match error {
            ureq::Error::Timeout(_) => Failure::Slow,
            // These would repeat the URL, secrets and all.
            ureq::Error::BadUri(_) | ureq::Error::Http(_) => {
                Failure::Broken("its URL is invalid".into())
            }
            ureq::Error::Io(error) => Failure::Broken(error.to_string()),
            other => Failure::Broken(other.to_string()),
        })
    }

    fn spend(&self, time: Duration) {
        let mut patience = lock(&self.patience);
        match (*patience + self.timeout / AVERAGE_SHARE).checked_sub(time) {
            Some(left) => *patience = left,
            None => self.give_up(&self.slowness()),
        }
    }

    fn slowness(&self) -> String {
        format!("it is too slow for a `--cache-timeout` of {} s", self.timeout.as_secs_f32())
    }

    fn refusal(&self, status: StatusCode) -> String {
        let hint = match status {
            StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN if self.token.is_some() => {
                format!("; check {TOKEN_VARIABLE}")
            }
            StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN => format!("; set {TOKEN_VARIABLE}"),
            _ if status.is_redirection() => "; give the address that it points to".to_owned(),
            _ => String::new(),
        };
        format!("it answered {status}{hint}")
    }

    fn give_up(&self, cause: &str) {
        self.is_usable.store(false, Relaxed);
        self.trouble.note(format!("the build went on without it: {cause}"));
    }

    pub fn warning(&self) -> Option<String> {
        self.trouble.warning(&self.address)
    }
}

/// The body is read whatever the status, so that the connection can be used again.
fn run(agent: &Agent, request: Request<impl ureq::AsSendBody>) -> Result<Answer, ureq::Error> {
    let mut response = agent.run(request)?;
    let body = response.body_mut().with_config().limit(MAX_ENTRY_BYTES + 1).read_to_vec()?;
    Ok((response.status(), body))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn secrets_are_sent_but_not_shown() {
        let address = Address::parse("https://me:secret@cache.test:8443/weft/?sig=secret").unwrap();
        let key = Digest::of(b"");
        assert_eq!(
            address.of_entry(key),
            format!("https://me:secret@cache.test:8443/weft/{key}.weft?sig=secret")
        );
        assert_eq!(format!("{address:?}"), "https://cache.test:8443/weft");
        assert!(!format!("{:?}", Token::new("secret").unwrap()).contains("secret"));
        assert!(Token::new("two\nlines").is_none());
        for bad in ["http://", "ftp://host", "http://host:99999", "http://host:x/", "http://a b"] {
            assert!(Address::parse(bad).is_err(), "{bad}");
        }
        assert!(Address::parse("http://[::1]").unwrap().is_loopback());
    }
}

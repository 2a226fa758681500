//! HTTP requests to one cache server, with retries and a bounded total wait.
//!
//! Each attempt has a deadline. All attempts and the pauses between them also draw on one time
//! budget, which starts at one time-out and grows by a twentieth of it with each request.

use std::io::ErrorKind;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use ureq::Agent;
use ureq::http::{Request, Response, header};
use ureq::tls::{RootCerts, TlsConfig};

use super::{Address, MAX_ENTRY_BYTES};
use crate::once_map::lock;

/// The average request may take the time-out divided by this. A slower server costs more time than
/// it saves, even if it never misses a deadline.
const TIMEOUT_OVER_AVERAGE: u32 = 20;

/// The pause before each retry, in milliseconds.
const BACKOFF: [u64; 5] = [50, 100, 200, 400, 800];
/// The longest `Retry-After` that is obeyed. A longer one is cut to this.
const MAX_RETRY_AFTER: Duration = Duration::from_secs(2);

/// Request Timeout, Conflict, Locked, Too Many Requests, and the server errors that may pass.
const TRANSIENT_STATUSES: [u16; 8] = [408, 409, 423, 429, 500, 502, 503, 504];

pub type Reply = Response<Vec<u8>>;

#[derive(Debug)]
pub enum RequestError {
    /// It missed its deadline.
    TooSlow,
    /// Every attempt got a transient status, of which this is the last.
    Busy(ureq::http::StatusCode),
    /// Every attempt lost its connection.
    Disconnected(String),
    /// Trying again would not help.
    Permanent(String),
}

pub struct Client {
    agent: Agent,
    timeout: Duration,
    budget: Mutex<Budget>,
    has_connected: AtomicBool,
}

struct Budget {
    /// `None` once it has been overdrawn.
    left: Option<Duration>,
    /// The end of the latest pause. Threads that pause at the same time are charged once.
    paused_until: Instant,
}

impl Client {
    pub fn new(address: &Address, timeout: Duration) -> Self {
        #[allow(deprecated, reason = "the other provider is a large C library to build")]
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()));
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .proxy(ureq::Proxy::try_from_env().filter(|_| !address.is_loopback()))
            .timeout_global(Some(timeout))
            .http_status_as_error(false)
            // The token and the entries go to the address that was given, and nowhere else.
            .max_redirects(0)
            .max_idle_connections(64)
            .max_idle_connections_per_host(64)
            .user_agent(concat!("weft/", env!("CARGO_PKG_VERSION")));
        let budget = Mutex::new(Budget { left: Some(timeout), paused_until: Instant::now() });
        Self { agent: config.build().into(), timeout, budget, has_connected: false.into() }
    }

    pub fn timeout(&self) -> Duration {
        self.timeout
    }

    pub fn is_over_budget(&self) -> bool {
        lock(&self.budget).left.is_none()
    }

    /// Sends `request`, and again after each transient failure for as long as `is_wanted`.
    pub fn send<B>(
        &self,
        request: &Request<B>,
        is_wanted: impl Fn() -> bool,
    ) -> Result<Reply, RequestError>
    where
        B: ureq::AsSendBody + Clone + Send + 'static,
    {
        if let Some(left) = &mut lock(&self.budget).left {
            *left += self.timeout / TIMEOUT_OVER_AVERAGE;
        }
        let mut backoff = BACKOFF.into_iter().map(Duration::from_millis);
        loop {
            let (error, retry_after) = match self.attempt(request.clone()) {
                Ok(reply) if TRANSIENT_STATUSES.contains(&reply.status().as_u16()) => {
                    (RequestError::Busy(reply.status()), retry_after(&reply))
                }
                Err(error @ RequestError::Disconnected(_)) => (error, None),
                result => return result,
            };
            log::debug!("{} {}: {error:?}", request.method(), request.uri().path());
            let pause = backoff.next().map(|pause| pause.max(retry_after.unwrap_or_default()));
            if !pause.is_some_and(|pause| is_wanted() && self.pause(pause)) {
                return Err(error);
            }
        }
    }

    /// The request runs on its own thread, which can be abandoned. A socket's time-outs restart
    /// with each byte, so they alone do not end a TLS record that arrives byte by byte.
    fn attempt<B>(&self, request: Request<B>) -> Result<Reply, RequestError>
    where
        B: ureq::AsSendBody + Send + 'static,
    {
        let (agent, began) = (self.agent.clone(), Instant::now());
        let (sender, receiver) = mpsc::channel();
        std::thread::Builder::new()
            .spawn(move || drop(sender.send(run(&agent, request))))
            .map_err(|error| RequestError::Permanent(error.to_string()))?;
        let reply = receiver.recv_timeout(self.timeout).map_err(|_| RequestError::TooSlow)?;
        self.has_connected.fetch_or(reply.is_ok(), Relaxed);
        let mut budget = lock(&self.budget);
        budget.left = budget.left.and_then(|left| left.checked_sub(began.elapsed()));
        reply.map_err(|error| self.classify(error))
    }

    /// Sleeps, unless the budget cannot cover it. Returns whether it did.
    fn pause(&self, length: Duration) -> bool {
        let (mut budget, now) = (lock(&self.budget), Instant::now());
        let cost = (now + length).saturating_duration_since(budget.paused_until.max(now));
        let Some(left) = budget.left.and_then(|left| left.checked_sub(cost)) else { return false };
        *budget = Budget { left: Some(left), paused_until: budget.paused_until.max(now + length) };
        drop(budget);
        std::thread::sleep(length);
        true
    }

    fn classify(&self, error: ureq::Error) -> RequestError {
        match error {
            ureq::Error::Timeout(_) => RequestError::TooSlow,
            // These would print the URL, with its secrets.
            ureq::Error::BadUri(_) | ureq::Error::Http(_) => {
                RequestError::Permanent("its URL is invalid".into())
            }
            ureq::Error::Io(error) => match error.kind() {
                ErrorKind::BrokenPipe
                | ErrorKind::ConnectionAborted
                | ErrorKind::ConnectionReset
                | ErrorKind::Interrupted
                | ErrorKind::NotConnected
                | ErrorKind::UnexpectedEof => RequestError::Disconnected(error.to_string()),
                // A server that has answered before may be restarting.
                ErrorKind::ConnectionRefused if self.has_connected.load(Relaxed) => {
                    RequestError::Disconnected(error.to_string())
                }
                _ => RequestError::Permanent(error.to_string()),
            },
            other => RequestError::Permanent(other.to_string()),
        }
    }
}

/// The body is read whatever the status, so that the connection can be reused.
fn run(agent: &Agent, request: Request<impl ureq::AsSendBody>) -> Result<Reply, ureq::Error> {
    let (head, mut body) = agent.run(request)?.into_parts();
    Ok(Response::from_parts(head, body.with_config().limit(MAX_ENTRY_BYTES + 1).read_to_vec()?))
}

fn retry_after(reply: &Reply) -> Option<Duration> {
    let seconds = reply.headers().get(header::RETRY_AFTER)?.to_str().ok()?.parse().ok()?;
    Some(Duration::from_secs(seconds).min(MAX_RETRY_AFTER))
}

//! A cache on a server that speaks plain HTTP GET and PUT.
//!
//! A server may be dead, slow or wrong in any way. This module decides what each reply means for the
//! build: a hit, a miss, one lost entry, or the end of reading or writing there.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use ureq::http::{Method, Request, StatusCode, header, request};

use super::client::{Client, Reply, RequestError};
use super::{Address, FirstProblem, Settings, TOKEN_VARIABLE, Token};
use crate::digest::Digest;

/// Reading or writing stops when this many requests in a row have run out of retries.
const MAX_FAILURES_IN_A_ROW: u32 = 2;

/// How S3 answers a miss when the client may not list the bucket. Bad credentials get other codes.
const S3_HIDDEN_MISS: &str = "<Code>AccessDenied</Code>";

pub struct Server {
    address: Address,
    client: Client,
    token: Option<Token>,
    may_write: bool,
    reads: CircuitBreaker,
    writes: CircuitBreaker,
    /// Whether a request got a 403 that wrong credentials would explain.
    was_forbidden: AtomicBool,
    /// Whether a reply has shown that the credentials are accepted.
    was_authorized: AtomicBool,
    problem: FirstProblem,
}

/// Stops one kind of request for the rest of the build.
#[derive(Default)]
struct CircuitBreaker {
    failures_in_a_row: AtomicU32,
    /// Why it tripped.
    cause: OnceLock<String>,
}

impl CircuitBreaker {
    fn trip(&self, cause: String) {
        let _ = self.cause.set(cause);
    }

    fn allows(&self) -> bool {
        self.cause.get().is_none()
    }
}

impl Server {
    pub fn new(address: &Address, may_write: bool, settings: &Settings) -> Self {
        Self {
            address: address.clone(),
            client: Client::new(address, settings.timeout),
            token: settings.token.clone(),
            may_write,
            reads: CircuitBreaker::default(),
            writes: CircuitBreaker::default(),
            was_forbidden: false.into(),
            was_authorized: false.into(),
            problem: FirstProblem::default(),
        }
    }

    /// The entry as decoded by `open`, and its stored bytes.
    pub fn get<T>(&self, key: Digest, open: impl Fn(&[u8]) -> Option<T>) -> Option<(T, Vec<u8>)> {
        // A proxy may still hold a damaged copy of an entry that has since been replaced.
        for bypass_proxies in [false, true] {
            let stored = self.fetch(key, bypass_proxies)?;
            match open(&stored) {
                Some(value) => return Some((value, stored)),
                None => self.problem.set_damaged(key),
            }
        }
        None
    }

    fn fetch(&self, key: Digest, bypass_proxies: bool) -> Option<Vec<u8>> {
        let mut request = self.request(Method::GET, key);
        if bypass_proxies {
            request = request.header(header::CACHE_CONTROL, "no-cache");
        }
        let request = request.body(()).ok().filter(|_| self.reads.allows())?;
        let result = self.client.send(&request, || self.reads.allows());
        let reply = self.record(result, &self.reads, "fetched")?;
        match reply.status() {
            StatusCode::OK => return Some(reply.into_body()),
            StatusCode::NOT_FOUND | StatusCode::GONE => self.was_authorized.store(true, Relaxed),
            // A miss, unless the whole build gets no other reply.
            StatusCode::FORBIDDEN => {
                let is_miss = String::from_utf8_lossy(reply.body()).contains(S3_HIDDEN_MISS);
                self.was_forbidden.fetch_or(!is_miss, Relaxed);
            }
            status => self.reads.trip(self.describe(status)),
        }
        None
    }

    pub fn put(&self, key: Digest, stored: &[u8]) {
        let is_wanted = || self.may_write && self.reads.allows() && self.writes.allows();
        if !is_wanted() {
            return;
        }
        let request = self.request(Method::PUT, key);
        let request = request.header(header::CONTENT_TYPE, "application/octet-stream");
        let Ok(request) = request.body(stored.to_vec()) else { return };
        let result = self.client.send(&request, is_wanted);
        // A store that never overwrites answers so when another build was first.
        if matches!(result, Err(RequestError::Busy(StatusCode::CONFLICT)))
            && self.fetch(key, true).is_some()
        {
            return;
        }
        match self.record(result, &self.writes, "stored").map(|reply| reply.status()) {
            Some(status @ StatusCode::PAYLOAD_TOO_LARGE) => {
                let size = stored.len();
                self.problem.set(format!("it answered {status} to an entry of {size} bytes"));
            }
            Some(status) if !status.is_success() => {
                self.was_forbidden.fetch_or(status == StatusCode::FORBIDDEN, Relaxed);
                self.writes.trip(self.describe(status));
            }
            _ => {}
        }
    }

    fn request(&self, method: Method, key: Digest) -> request::Builder {
        let request = Request::builder().method(method).uri(self.address.of_entry(key));
        match &self.token {
            Some(Token(value)) => request.header(header::AUTHORIZATION, value),
            None => request,
        }
    }

    /// Counts a request's result against its `breaker`, and passes on the reply if there is one.
    fn record(
        &self,
        result: Result<Reply, RequestError>,
        breaker: &CircuitBreaker,
        verb: &str,
    ) -> Option<Reply> {
        if self.client.is_over_budget() || matches!(result, Err(RequestError::TooSlow)) {
            let seconds = self.client.timeout().as_secs_f32();
            self.reads.trip(format!("it is too slow for a `--cache-timeout` of {seconds} s"));
        }
        let count_failure = |cause: String| {
            self.problem.set(format!("an entry could not be {verb}: {cause}"));
            if breaker.failures_in_a_row.fetch_add(1, Relaxed) + 1 >= MAX_FAILURES_IN_A_ROW {
                breaker.trip(cause);
            }
        };
        match result {
            Ok(reply) => {
                breaker.failures_in_a_row.store(0, Relaxed);
                self.was_authorized.fetch_or(reply.status().is_success(), Relaxed);
                return Some(reply);
            }
            Err(RequestError::Busy(status)) => count_failure(self.describe(status)),
            Err(RequestError::Disconnected(cause)) => count_failure(cause),
            Err(RequestError::Permanent(cause)) => breaker.trip(cause),
            Err(RequestError::TooSlow) => {}
        }
        None
    }

    fn token_hint(&self) -> String {
        format!("{} {TOKEN_VARIABLE}", if self.token.is_some() { "check" } else { "set" })
    }

    fn describe(&self, status: StatusCode) -> String {
        let hint = match status {
            StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN => format!("; {}", self.token_hint()),
            _ if status.is_redirection() => "; give the address that it points to".to_owned(),
            _ => String::new(),
        };
        format!("it answered {status}{hint}")
    }

    /// The most serious thing that went wrong.
    pub fn warning(&self) -> Option<String> {
        let cause = if let Some(cause) = self.reads.cause.get() {
            format!("the build went on without it: {cause}")
        } else if self.was_forbidden.load(Relaxed) && !self.was_authorized.load(Relaxed) {
            format!("it answered {} to every request; {}", StatusCode::FORBIDDEN, self.token_hint())
        } else if let Some(cause) = self.writes.cause.get() {
            format!("cannot store entries, so it was only read: {cause}")
        } else {
            return self.problem.warning(&self.address);
        };
        Some(format!("cache {}: {cause}", self.address))
    }
}

//! A cache server's URL and token. Neither prints its secrets.

use std::fmt;
use std::net::IpAddr;

use ureq::http::{HeaderValue, Uri};

use super::SUFFIX;
use crate::digest::Digest;

pub const TOKEN_VARIABLE: &str = "WEFT_CACHE_TOKEN";

/// A bearer token, which cannot be printed.
#[derive(Clone, Debug)]
pub struct Token(pub(super) HeaderValue);

impl Token {
    /// `None` if it is not a valid header value.
    pub fn new(text: &str) -> Option<Self> {
        let mut value = HeaderValue::from_str(&format!("Bearer {}", text.trim())).ok()?;
        value.set_sensitive(true);
        text.is_ascii().then_some(Self(value))
    }
}

/// The URL of a cache. It prints without its password and its query, which may be secrets.
#[derive(Clone, Hash)]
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

    pub(super) fn of_entry(&self, key: Digest) -> String {
        let scheme = self.0.scheme_str().unwrap_or_default();
        let authority = self.0.authority().map_or("", |authority| authority.as_str());
        let query = self.0.query().map(|query| format!("?{query}")).unwrap_or_default();
        format!("{scheme}://{authority}{}/{key}{SUFFIX}{query}", self.path())
    }

    fn path(&self) -> &str {
        self.0.path().trim_end_matches('/')
    }

    pub(super) fn is_loopback(&self) -> bool {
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

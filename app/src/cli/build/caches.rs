//! The flags and the environment that say which caches a build uses.

use std::ffi::{OsStr, OsString};
use std::time::Duration;

use weft_build::cache::{Address, Location, Settings, TOKEN_VARIABLE, Token, default_folder};

use crate::cli::report;

const SIZE_VARIABLE: &str = "WEFT_CACHE_SIZE";
const DEFAULT_BYTES: u64 = 1 << 30;

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Cache")]
pub struct Arguments {
    /// A cache to read and fill, in place of the default one. It may be repeated. A server gets the
    /// token in WEFT_CACHE_TOKEN.
    #[arg(long, value_name = "DIR|URL")]
    cache: Vec<OsString>,
    /// A further cache that is only read. It may be repeated.
    #[arg(long, value_name = "DIR|URL")]
    read_cache: Vec<OsString>,
    /// Uses no cache, and so compiles everything.
    #[arg(long, conflicts_with_all = ["cache", "read_cache"])]
    no_cache: bool,
    /// The cap of the first cache folder, such as `500M`. By default WEFT_CACHE_SIZE, or `1G`.
    #[arg(long, value_name = "SIZE", value_parser = size)]
    cache_size: Option<u64>,
    /// How long one request to a server may take.
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "5")]
    cache_timeout: Duration,
}

impl Arguments {
    /// Exits on wrong usage.
    pub fn settings(&self) -> Settings {
        let mut writable = locations("--cache", &self.cache);
        if writable.is_empty() && !self.no_cache {
            writable.extend(default_folder().map(Location::Folder));
            if writable.is_empty() {
                report::message("warning: there is no home folder to cache in; use `--cache DIR`");
            }
        }
        let variable = |name| std::env::var(name).ok().filter(|text| !text.trim().is_empty());
        let from_environment = || {
            let size = size(&variable(SIZE_VARIABLE)?);
            Some(size.unwrap_or_else(|cause| invalid_value(SIZE_VARIABLE, cause)))
        };
        let token = variable(TOKEN_VARIABLE).map(|text| {
            let cause = "a token is one line of ASCII";
            Token::new(&text).unwrap_or_else(|| invalid_value(TOKEN_VARIABLE, cause))
        });
        Settings {
            writable,
            read_only: locations("--read-cache", &self.read_cache),
            max_bytes: self.cache_size.or_else(from_environment).unwrap_or(DEFAULT_BYTES),
            timeout: self.cache_timeout,
            token,
        }
    }
}

/// Unlike clap's own message, it does not repeat the value, which may hold a secret.
fn invalid_value(name: &str, cause: &str) -> ! {
    report::wrong_usage(format_args!("invalid value for {name}: {cause}"))
}

fn locations(flag: &str, given: &[OsString]) -> Vec<Location> {
    let location = |text: &OsStr| match text.to_str().filter(|text| text.contains("://")) {
        Some(url) => Address::parse(url).map(Location::Server),
        None if text.is_empty() => Err("it is empty"),
        None => Ok(Location::Folder(text.into())),
    };
    let distinct = given.iter().collect::<indexmap::IndexSet<_>>().into_iter();
    distinct.map(|text| location(text).unwrap_or_else(|cause| invalid_value(flag, cause))).collect()
}

/// Bytes, or `K`, `M`, `G` or `T` of them in powers of 1,024.
fn size(text: &str) -> Result<u64, &'static str> {
    let text = text.trim().to_ascii_uppercase();
    let text = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
    let power = ['K', 'M', 'G', 'T'].iter().position(|&unit| text.ends_with(unit));
    let number = text[..text.len() - usize::from(power.is_some())].trim().parse::<f64>().ok();
    let number = number.filter(|number| number.is_finite() && *number >= 0.0);
    let unit = 1024_f64.powi(power.map_or(0, |power| power as i32 + 1));
    number.map(|number| (number * unit) as u64).ok_or("write a size such as `500M` or `2G`")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=3600.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("write a number of seconds, from 0.001 to 3600")
}

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn sizes_have_binary_units() {
        let sizes = ["100", "2k", "1.5 MiB", "1GB", "0"].map(size);
        assert_eq!(sizes, [100, 2048, 1_572_864, 1_073_741_824, 0].map(Ok));
        assert!(["", "M", "-1G", "1X", "inf", "1MM"].map(size).iter().all(Result::is_err));
    }
}

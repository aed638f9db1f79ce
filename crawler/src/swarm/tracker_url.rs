//! A tracker's URL, which may hold a passkey and so never prints in full.

use crate::Endpoint;
use std::fmt;
use url::{Position, Url};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct TrackerUrl {
    url: Url,
    pub endpoint: Endpoint,
}

impl TrackerUrl {
    pub fn parse(text: &str) -> Option<Self> {
        let url =
            Url::parse(text.trim()).ok().filter(|url| matches!(url.scheme(), "http" | "https" | "udp"))?;
        Some(Self { endpoint: Endpoint::new(url.host_str()?, url.port_or_known_default()?)?, url })
    }

    pub fn is_udp(&self) -> bool {
        self.url.scheme() == "udp"
    }

    /// For the request to the tracker, and nothing else.
    pub fn secret(&self) -> &Url {
        &self.url
    }

    /// What may be shown of a tracker's own words. It could echo a passkey in any spelling, so
    /// they are withheld if the URL has room for one.
    pub fn repeatable(&self, words: &str) -> String {
        let plain = ["", "/", "/announce", "/announce.php"].contains(&&self.url[Position::BeforePath..]);
        if plain && self.url.username().is_empty() && self.url.password().is_none() {
            format!("it says: {words:.200}")
        } else {
            "it refuses, in words that are withheld because they could repeat a passkey".into()
        }
    }
}

impl fmt::Display for TrackerUrl {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}://{}", self.url.scheme(), self.endpoint)
    }
}

impl fmt::Debug for TrackerUrl {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn passkeys_show_neither_in_the_name_nor_in_an_echo() {
        let text = "https://user:hunter22@t.example/0123abcd/announce?passkey=feedbeef";
        let tracker = TrackerUrl::parse(text).unwrap();
        assert_eq!(format!("{tracker} {tracker:?}"), "https://t.example:443 https://t.example:443");
        assert!(!tracker.repeatable("bad key FEEDBEEF").contains("FEED"));
        assert_eq!(
            TrackerUrl::parse("udp://t.example:1/announce").unwrap().repeatable("busy"),
            "it says: busy"
        );
    }
}

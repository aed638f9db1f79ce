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

    /// A tracker's own words, shortened and without any part of the URL that could be a key.
    pub fn redact(&self, message: &str) -> String {
        let private =
            [&self.url[Position::BeforeUsername..Position::BeforeHost], &self.url[Position::BeforePath..]];
        let mut keys: Vec<_> =
            private.iter().flat_map(|part| part.split(['/', '?', '&', '=', ':', '@'])).collect();
        keys.retain(|key| key.len() >= 4 && !["announce", "passkey"].contains(key));
        keys.sort_by_key(|key| std::cmp::Reverse(key.len()));
        let cleaned = keys.into_iter().fold(message.to_owned(), |text, key| text.replace(key, "…"));
        cleaned.chars().take(200).collect()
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
        assert_eq!(tracker.redact(&format!("bad {text}")), "bad https://…:…@t.example/…/announce?passkey=…");
    }
}

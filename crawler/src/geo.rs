//! Country, network and time zone from the user's MaxMind databases.

use crate::Error;
use maxminddb::{Reader, path};
use peertide_trace::Attributes;
use std::collections::HashSet;
use std::net::IpAddr;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Geo {
    databases: Vec<Reader<Vec<u8>>>,
    /// Many peers share one set of attributes.
    seen: HashSet<Arc<Attributes>>,
}

impl Geo {
    pub fn open(paths: &[PathBuf]) -> Result<Self, Error> {
        let open = |path: &PathBuf| {
            Reader::open_readfile(path)
                .map_err(|cause| Error::in_file(path, format_args!("{cause}; name a MaxMind .mmdb file")))
        };
        Ok(Self { databases: paths.iter().map(open).collect::<Result<_, _>>()?, seen: HashSet::new() })
    }

    /// Each attribute comes from the first database that has it.
    pub fn locate(&mut self, ip: IpAddr) -> Option<Arc<Attributes>> {
        let mut known = Attributes::default();
        for record in self.databases.iter().filter_map(|database| database.lookup(ip).ok()) {
            known.country =
                known.country.or_else(|| record.decode_path(&path!["country", "iso_code"]).ok()?);
            known.time_zone =
                known.time_zone.or_else(|| record.decode_path(&path!["location", "time_zone"]).ok()?);
            known.asn = known.asn.or_else(|| record.decode_path(&path!["autonomous_system_number"]).ok()?);
        }
        if known == Attributes::default() {
            return None;
        }
        let shared = self.seen.get(&known).cloned().unwrap_or_else(|| Arc::new(known));
        self.seen.insert(shared.clone());
        Some(shared)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shared;

    #[test]
    #[ignore = "needs MaxMind's test databases"]
    fn the_test_databases_give_their_documented_answers() {
        let paths =
            ["Country", "City", "ASN"].map(|kind| shared(&format!("data/geoip/GeoLite2-{kind}-Test.mmdb")));
        let mut geo = Geo::open(&paths).unwrap();
        let mut locate = |ip: &str| geo.locate(ip.parse().unwrap());
        for (ip, country) in
            [("81.2.69.142", "GB"), ("89.160.20.112", "SE"), ("216.160.83.56", "US"), ("2001:218::", "JP")]
        {
            assert_eq!(locate(ip).unwrap().country.as_deref(), Some(country));
        }
        assert_eq!(locate("81.2.69.142").unwrap().time_zone.as_deref(), Some("Europe/London"));
        assert_eq!(locate("1.128.0.0").unwrap().asn, Some(1221));
        assert_eq!(locate("127.0.0.1"), None);
    }
}

//! The presets, scenarios and systems that are part of the program.

/// Pairs each name with the text of its TOML file in a folder of `data/`.
macro_rules! built_in {
    ($folder:literal: $($name:literal),+ $(,)?) => {
        &[$(($name, include_str!(concat!("../data/", $folder, "/", $name, ".toml")))),+]
    };
}

/// The first is the default.
pub(crate) const PRESETS: &[(&str, &str)] = built_in!["presets":
    "mixed",
    "maze",
    "maze-daily",
    "maze-with-servers",
    "planetlab",
    "overnet",
    "microsoft",
    "lmg",
    "csil",
    "condor",
    "all-pairs-ping",
    "caron",
    "song",
    "day-and-night",
    "tung",
    "racks",
    "example",
];

pub(crate) const SCENARIOS: &[(&str, &str)] = built_in!["scenarios":
    "caron",
    "caron-uncapped",
    "caron-external",
    "caron-neighbourhood",
    "caron-codes",
    "protector-maze",
    "protector-maze-coded",
    "protector-planetlab",
    "protector-planetlab-coded",
    "protector-proactive",
    "protector-mass-failure",
    "amazingstore",
    "song",
    "day-and-night",
    "tung",
];

pub(crate) const SYSTEMS: &[(&str, &str)] = built_in!["systems": "storj", "sia", "tahoe", "ceph-replicated", "ceph-erasure", "backblaze", "minio", "garage", "hdfs", "hdfs-erasure"];

//! The output of `ceph osd tree` or `ceph osd df tree` as JSON, as a table of peers.

use super::table::{Row, RowSink};
use crate::context::ReadContext;
use crate::model::Error;
use serde::Deserialize;
use std::collections::{BTreeSet, HashMap};
use std::io::{BufReader, Read};

/// By Ceph's convention, a weight of 1 is a tebibyte.
const BYTES_A_WEIGHT: f64 = (1_u64 << 40) as f64;

#[derive(Deserialize)]
struct Tree {
    nodes: Vec<Node>,
}

/// An OSD, or a bucket such as a host, whose id is negative.
#[derive(Deserialize)]
struct Node {
    id: i64,
    name: String,
    #[serde(rename = "type")]
    kind: String,
    #[serde(default)]
    children: Vec<i64>,
    #[serde(default)]
    device_class: String,
    #[serde(default)]
    crush_weight: f64,
    /// Zero for an OSD that is down and out.
    #[serde(default)]
    kb: f64,
}

pub(super) fn detect(start: &str) -> bool {
    let start: String = start.chars().filter(|c| !c.is_whitespace()).take(4096).collect();
    start.starts_with("{\"nodes\":[{") && start.contains("\"type_id\":")
}

pub(super) fn read_rows(
    text: impl Read,
    context: &mut ReadContext<'_>,
    sink: &mut impl RowSink,
) -> Result<(), Error> {
    let Tree { nodes } = serde_json::from_reader(BufReader::new(text)).map_err(|cause| {
        context.refuse(format!("is no whole OSD tree ({cause}); save `ceph osd df tree --format json` again"))
    })?;
    let parents: HashMap<_, _> =
        nodes.iter().flat_map(|node| node.children.iter().map(move |&child| (child, node))).collect();
    let (osds, buckets): (Vec<_>, Vec<_>) = nodes.iter().partition(|node| node.id >= 0);
    let kinds: BTreeSet<_> = buckets.iter().map(|bucket| &bucket.kind).collect();
    let sized = || osds.iter().filter(|osd| osd.kb > 0.0 && osd.crush_weight > 0.0);
    let shown =
        1024.0 * sized().map(|osd| osd.kb).sum::<f64>() / sized().map(|osd| osd.crush_weight).sum::<f64>();
    if shown.is_nan() {
        context
            .remark("has no sizes, so a weight of 1 is taken as 1 TiB; `ceph osd df tree` gives them".into());
    }
    let bytes_a_weight = if shown.is_nan() { BYTES_A_WEIGHT } else { shown };

    let own = ["peer", "device_class", "storage_bytes"].map(String::from);
    sink.name_columns(own.into_iter().chain(kinds.iter().copied().cloned()).collect());
    for (osd, number) in osds.iter().zip(1..) {
        // A tree that was edited by hand could lead in a circle.
        let above =
            || std::iter::successors(parents.get(&osd.id), |it| parents.get(&it.id)).take(buckets.len());
        let domains = kinds
            .iter()
            .map(|&kind| above().find(|it| it.kind == *kind).map(|it| it.name.clone()).unwrap_or_default());
        // An OSD of weight 0 is given no data.
        let bytes = if osd.kb > 0.0 && osd.crush_weight > 0.0 {
            1024.0 * osd.kb
        } else {
            osd.crush_weight * bytes_a_weight
        };
        let own = [osd.name.clone(), osd.device_class.clone(), format!("{bytes:.0}")];
        sink.add(Row { number, cells: own.into_iter().chain(domains).collect() })?;
    }
    Ok(())
}

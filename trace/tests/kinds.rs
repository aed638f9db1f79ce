//! Tables of devices, the layouts of monitors, and the guard against a wrong guess.

mod common;

use peertide_trace::{Loaded, ReadOptions, Span, read};

/// `{3}` in the text is the fourth day of March 2024, and `{3s}` the same in Unix seconds.
fn read_with(text: &str, set: impl FnOnce(&mut ReadOptions)) -> Result<Loaded, String> {
    let dated = (0..10).fold(text.to_owned(), |text, day| {
        let text = text.replace(&format!("{{{day}s}}"), &(1_709_251_200 + 86_400 * day).to_string());
        text.replace(&format!("{{{day}}}"), &format!("2024-03-{:02}", day + 1))
    });
    let (folder, mut options) = (tempfile::tempdir().unwrap(), ReadOptions::default());
    std::fs::write(folder.path().join("web.log"), dated.replace('/', "\n") + "\n").unwrap();
    set(&mut options);
    read(&folder.path().join("web.log"), &options).map_err(|it| it.to_string())
}

/// A letter a day, and `!` after a peer that is known to be gone.
fn days(loaded: &Loaded) -> String {
    let each = loaded.trace.peers().iter().enumerate().map(|(at, peer)| {
        let mark = if peer.gone_since.is_some() { "!" } else { "" };
        format!("{} {}{mark}", peer.id(), common::picture(&loaded.trace, at, Span::DAY))
    });
    each.collect::<Vec<_>>().join(", ")
}

#[test]
fn each_kind_is_read_with_no_flags() {
    let drives = "a UUUUU, b UUddd!, c ?UU??";
    let kinds = [
        ("serial,first_seen,last_seen,failed/a,{0},{4},no/b,{0},{2},yes/c,{1},{2},no", drives),
        ("disk_id,installed,retired,failure_date/a,{0},{5},/b,{0},,{2}/c,{1},{3},", drives),
        ("SN,insert,remove,event/a,{0},{5},/b,{0},{2},fan/b,,{2},bus/c,{1},{3},", drives),
        ("drive,install_date,age_days,censored/a,{0},5,1/b,{0},2,0/c,{1},2,1", drives),
        ("serial,last_seen,power_on_hours,failure/a,{5},120,0/b,{2},48,1/c,{3},48,0", drives),
        ("serial,first_seen,last_seen,is_alive/a,{0},{4},true/b,{0},{2},false/c,{1},{2},true", drives),
        (
            "serial,first_seen,last_seen,failed,failed_at/a,{0},{4},0,1970-01-01/b,{0},{2},1,/c,{1},{2},0,0000-00-00",
            drives,
        ),
        ("serial,start,end,event/a,{0},{5},0/b,{0},{2},1/c,{1},{3},0", drives),
        ("serial,installed,removed,removal_reason/a,{0},{5},/b,{0},{2},failed/c,{1},{3},End of life", drives),
        (
            "unit,age_weeks,observed/a,2,0/b,1,1/c,2,0",
            "a UUUUUUUUUUUUUU, b UUUUUUUddddddd!, c UUUUUUUUUUUUUU",
        ),
        (
            "NodeName  TimeStart    TimeEnd Reason/-------- ---------- ---------- ------/\
             a        {0} {1} no fan/         {0}    Unknown TRES/b        {1}    Unknown hung/a        {2} {3} no fan",
            "a dUd, b Udd",
        ),
        ("serial,power_on_hours,status/a,96,active/b,48,failed/c,72,retired", "a UUUU, b UUdd!, c UUU?"),
        ("days,failed/4,0/2,1/3,0", "device-1 UUUU, device-2 UUdd!, device-3 UUU?"),
        (
            "slot,time,state/a,{0},up/b,{0},up/a,{1},down/a,{3},replaced/b,{5},down",
            "a Udddd!, a#2 ???UU, b UUUUU",
        ),
        (
            "host,down_at,up_at,event/a,{0},{1},reboot/a,{2},{3},replaced/a,{4},{5},reboot",
            "a dUddd!, a#2 ???Ud",
        ),
        (
            "{0} 00:00, success/{1} 00:00, success/{2} 00:00, failed/{3} 00:00, success/{4} 00:00, success",
            "web UUdUU",
        ),
        ("time,status,latency_ms/{0},up,3.1/{1},up,2.2/{2},down,/{3},up,3.4/{4},up,2.8", "web UUdUU"),
        ("outage_start,outage_end,cause/{0},{1},power/{2},ongoing,disk/{3},{4},fan", "web dUdd"),
        (
            "time,host,server,port,result_code/{0},probe,a,22,0/{0},probe,b,22,1/{1},probe,a,22,2/{1},probe,b,22,0",
            "a Ud, b dU",
        ),
        (
            "host_name;service_description;from;until;state/a;;{0s};{1s};0/a;load;{0s};{3s};2/a;;{1s};{2s};1/a;;{2s};{3s};-1",
            "a Ud?",
        ),
        (
            "event_time,host_id,service_id,soft_state,hard_state/{0s}000,a,,1,1/{1s}000,a,,0,0/{2s}000,b,,1,0/{3s}000,b,,0,0",
            "a dUU, b UUd",
        ),
        (
            "objectid,clock,r_clock,name/7,{0s},{1s},Zabbix agent is not available/8,{1s},0,Unavailable by ICMP ping/7,{2s},{3s},Host unreachable",
            "7 dUd, 8 Udd",
        ),
        (
            "[{0s}] CURRENT HOST STATE: a;UP;HARD;1;ok/[{1s}] HOST ALERT: a;DOWN;SOFT;1;no/[{2s}] Successfully shutdown... (PID=1)/\
             [{3s}] Nagios 4 starting... (PID=2)/[Tue Mar  5 00:00:00 2024] HOST ALERT: a;UP;HARD;1;ok/[{5s}] LOG ROTATION: DAILY",
            "a Ud?dU",
        ),
    ];
    let found = kinds.iter().map(|(text, right)| (read_with(text, |_| {}).map(|it| days(&it)), right, text));
    let wrong: Vec<_> = found.filter(|(found, right, _)| found.as_deref() != Ok(**right)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_disk_that_is_replaced_while_up_raises_no_warning() {
    let loaded = read_with("disk,time,state/a,{0},up/b,{0},up/a,{2},replaced/b,{4},down", |_| {}).unwrap();
    assert_eq!((days(&loaded), &loaded.warnings), ("a UUdd!, a#2 ??UU, b UUUU".into(), &vec![]));
}

#[test]
fn tickets_need_the_size_of_the_fleet_and_their_causes_are_no_domains() {
    let tickets =
        "disk_id,failure_time,rack_id,cause,bad_sectors/a,{0},1,heat,8/b,{1},1,heat,8/c,{3},2,age,0";
    assert!(read_with(tickets, |_| {}).unwrap_err().contains("--total-peers"));
    let loaded = read_with(tickets, |it| it.total_peers = Some(4)).unwrap();
    assert_eq!(days(&loaded), "a ddd!, b Udd!, c UUU!, unlisted-1 UUU");
    let known = &loaded.trace.peers()[0].attributes;
    assert_eq!(
        ["rack_id", "cause", "bad_sectors"].map(|name| known.get(name).is_some()),
        [true, false, false]
    );
}

#[test]
fn a_result_that_no_fleet_would_have_names_the_likely_flag() {
    let probes = |header: &str, row: &dyn Fn(usize, usize) -> Option<String>| {
        let rows = (0..200).flat_map(|hour| (0..2).map(move |peer| (peer, hour)));
        let rows = rows.filter_map(|(peer, hour)| {
            Some(format!("/{},{}", 1_709_251_200 + 3600 * hour, row(peer, hour)?))
        });
        format!("{header}{}", rows.collect::<String>())
    };
    for (text, advice) in [
        (
            probes("time,host,state", &|peer, hour| Some(format!("h{peer},{}", u8::from(hour % 20 == 0)))),
            "--up-values 0",
        ),
        (
            probes("time,host,up", &|peer, hour| Some(format!("h{peer},{}", u8::from(hour == 7)))),
            "up only 0.5%",
        ),
        (
            probes("time,host,up", &|peer, hour| (hour % 20 > 2).then(|| format!("h{peer},1"))),
            "--rows-are online",
        ),
        (
            probes("time,host,up", &|peer, hour| {
                (hour % 50 < 9).then(|| format!("h{peer},{}", hour % 3 % 2))
            }),
            "is unknown",
        ),
        (
            probes("time,host,box_id,up", &|peer, hour| Some(format!("h,{peer},{}", u8::from(hour > 3)))),
            "\"box_id\"; if those are the peers",
        ),
        ("serial,insert,remove,cause/a,{0},{5},/b,{0},{2},moved".into(), "count as failures: \"moved\""),
        (
            "serial,insert,remove,status/a,{0},{5},1/b,{0},{2},0".into(),
            "whether the status \"1\" is a failure",
        ),
        ("serial,insert,failure_date/a,{0},{5}/b,{0},{2}".into(), "every device has failed"),
        (
            "serial,insert,remove,failed/a,{0},{5},0/b,{0},{2},1/c,{0},{2},maybe".into(),
            "neither true nor false",
        ),
        ("outage_start,outage_end,team,pager/{0},{1},x,y/{2},{3},y,z".into(), "`filename`"),
        ("peer,login,logout,checked/a,{0},{1},{9}/b,{0},{2},{9}".into(), "\"checked\" holds dates"),
        ("peer,login,logout,died/a,{0},{1},0/a,{2},{3},0/a,{4},{5},1".into(), "\"died\" may mark failures"),
    ] {
        let said = read_with(&text, |_| {}).map_or_else(|error| error, |it| it.warnings.join("\n"));
        assert!(said.contains(advice), "{advice}: {said}");
    }
}

#[test]
fn skipping_is_not_advised_where_it_would_drop_an_open_outage_or_every_row() {
    for rows in
        ["a,{0},{1}/b,{1},not yet/c,{1},{2}", "a,{0},{1}/b,{1},1970-01-01/c,{1},{2}", ",{0},{1}/,{1},{2}"]
    {
        let message = read_with(&format!("host,outage_start,outage_end/{rows}"), |_| {}).unwrap_err();
        assert!(message.contains("line") && !message.contains("--skip-bad-rows"), "{message}");
    }
}

#[test]
fn the_advised_flags_give_the_right_result() {
    let moved = read_with("serial,insert,remove,why/a,{0},{3},fan/b,{0},{2},moved/c,{0},{4},", |it| {
        (it.state_column, it.up_values) = (Some("why".into()), vec!["moved".into()])
    });
    assert_eq!(days(&moved.unwrap()), "a UUUd!, b UU??, c UUUU");
    let coded = read_with("serial,days,status/a,3,1/b,2,2", |it| {
        (it.down_values, it.up_values) = (vec!["2".into()], vec!["1".into()])
    });
    assert_eq!(days(&coded.unwrap()), "a UUU, b UUd!");
    let survivors =
        read_with("serial,insert,failure_date/a,{0},{3}/b,{1},{2}", |it| it.total_peers = Some(3));
    assert_eq!(days(&survivors.unwrap()), "a UUU!, b ?Ud!, unlisted-1 UUU");
    let named = read_with("outage_start,outage_end,team,pager/{0},{1},x,y/{2},{3},y,z", |it| {
        it.peer_columns = vec!["filename".into()]
    });
    assert_eq!(days(&named.unwrap()), "web dUd");
}

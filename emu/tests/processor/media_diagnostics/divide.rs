//! DIV, against what real machines were logged to give.

use super::media;
use crate::bench::{M70, machine, step};

const V: u16 = 0o2;
const C: u16 = 0o1;

#[test]
#[ignore = "needs BC11_MEDIA"]
fn div_gives_what_a_real_11_70_and_11_93_gave() {
    for name in ["2014-08-22_1170_btq.log", "2014-08-22_1193_btq.log"] {
        let log = std::fs::read_to_string(media().join("diagnostics").join(name)).unwrap();
        let lines: Vec<_> = log
            .lines()
            .filter(|line| !line.starts_with('#') && line.contains(':'))
            .collect();
        assert_eq!(lines.len(), 178, "{name}");
        for line in lines {
            let fields: Vec<_> = line.split_whitespace().collect();
            let [high, low, divisor, quotient, remainder] =
                [0, 1, 2, 5, 6].map(|n| u16::from_str_radix(fields[n], 8).unwrap());
            let flags = u16::from_str_radix(fields[4], 2).unwrap();
            let mut machine = machine(M70, &[0o071027, divisor]); // DIV #divisor,R0
            machine.set_register(0, high);
            machine.set_register(1, low);
            step(&mut machine, 1);
            if flags & V == 0 {
                let ours = (machine.psw(), machine.register(0), machine.register(1));
                assert_eq!(ours, (flags, quotient, remainder), "{name}: {line}");
            } else {
                // After an overflow nothing else is defined, and the two machines disagree.
                assert_eq!(machine.psw() & (V | C), flags & (V | C), "{name}: {line}");
            }
        }
    }
}

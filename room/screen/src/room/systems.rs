//! The ways into the operator's console and the further terminals, which only a whole system needs.

use bc11_session::Computer;

use super::Room;
use crate::{Key, OperatorCommand};

/// The rest of the room reaches their code through this alone, so that a front end which never
/// [equips](Room::equip_for_systems) a room does not carry it.
pub(super) struct Equipment {
    pub(super) command: fn(&mut Room, OperatorCommand),
    /// Says whether the key was for the operator's console.
    pub(super) key: fn(&mut Room, Key) -> bool,
    /// Says whether the keys went to a further terminal.
    pub(super) send: fn(&mut Room, &[u8]) -> bool,
    pub(super) advance: fn(&mut Room),
}

static EQUIPMENT: Equipment = Equipment {
    command: |room, command| match command {
        _ if !room.has_operator() => {}
        OperatorCommand::Toggle => room.toggle_operator(),
        OperatorCommand::Obey(line) => room.operate(&line),
        OperatorCommand::NextTerminal => room.show_next_terminal(),
        OperatorCommand::ShowTerminal(line) => room.show_terminal(line),
    },
    key: |room, key| room.operator_key(key),
    send: |room, keys| room.type_on_further_terminal(keys),
    advance: |room| {
        room.follow_lines();
        room.deliver_line_output();
        room.watch_drives();
    },
};

impl Room<'_> {
    /// Gives the room an operator's console, and a terminal on each of the machine's further lines.
    /// A [replacement](Self::replace) keeps them.
    pub fn equip_for_systems(&mut self) {
        self.equipment = Some(&EQUIPMENT);
        self.follow_lines();
    }

    /// Whether there is an operator's console. Only a whole machine has one, and a tour keeps its
    /// machine to itself, so that a kiosk's visitors reach no file.
    pub fn has_operator(&self) -> bool {
        self.equipment.is_some() && self.tour.is_none() && self.session().kind() == Computer::KIND
    }
}

"""The link to JMRI: its fast clock, and order signals on the layout. Off until it has an address."""

"""The shop's rules as arithmetic: calendars, capacities, changeovers, transport, flow and the bill."""

"""Standby and cold spares: lifetimes that are integrals over their members'."""

"""Virasoro blocks at genus 2, and the theories that are sums of them (docs/liouville.md)."""

"""Binding: trees to hash-consed nodes with no positions."""

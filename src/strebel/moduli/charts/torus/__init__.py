"""The one cell of genus 1, by adaptive quadrature."""

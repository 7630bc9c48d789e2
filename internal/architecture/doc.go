// Package architecture has only tests. They hold the source to the order of its packages, and the
// exported API to the listing in testdata/api.txt.
package architecture

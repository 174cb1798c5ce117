"""One process for each student.

The server asks its `launcher`, and the `parent`, which has run `preload`, forks a `student` that
runs `student_app` within its `usage`. The server sees that as a `pty_lab`. They talk over a
`link`, which also carries an `invitation` from the teacher.
"""

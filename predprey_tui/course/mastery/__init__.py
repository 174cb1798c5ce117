"""What a student has mastered in practice, and what they should practise next.

`trials` reads the log of attempts as one result for each skill in each problem. `standing` turns
those into mastered, shaky or due. `schedule` picks the next skill, and `session` its problem.
Nothing is stored but the log.
"""

FROM questions WHERE question_id >= $first AND question_id < $first + $count

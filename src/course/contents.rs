//! A site's lessons, in their order.

use super::{Challenge, ChallengeId, Lesson, LessonError, LessonFile};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Course {
    pub lessons: Vec<Listed>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Listed {
    pub name: String,
    pub lesson: Result<Lesson, LessonError>,
}

impl Course {
    /// A name that is listed twice counts once.
    pub fn new(files: &[LessonFile]) -> Course {
        let mut lessons: Vec<Listed> = Vec::new();
        for file in files {
            if lessons.iter().all(|listed| listed.name != file.name) {
                lessons.push(Listed {
                    name: file.name.clone(),
                    lesson: Lesson::read(file),
                });
            }
        }
        Course { lessons }
    }

    pub fn listed(&self, name: &str) -> Option<&Listed> {
        self.lessons.iter().find(|listed| listed.name == name)
    }

    pub fn lesson(&self, name: &str) -> Option<&Lesson> {
        self.listed(name)?.lesson.as_ref().ok()
    }

    pub fn challenge(&self, id: &ChallengeId) -> Option<&Challenge> {
        self.lessons.iter().find_map(|listed| {
            let mut challenges = listed.lesson.as_ref().ok()?.challenges();
            challenges.find(|challenge| id.is_of(&listed.name, challenge))
        })
    }
}
